#pragma once

#include "enumerator/terms/columns/kernel.h"

// Kernels are plain loops. Each is compiled once for every instruction set, by being inlined whole
// into a function with that target, where the compiler vectorises it.

namespace rulesmith {

#ifdef __x86_64__
template <Kernel kLoop>
[[gnu::target("avx2,bmi,bmi2"), gnu::flatten]] void with_avx2(const KernelCall& call) {
  kLoop(call);
}

template <Kernel kLoop>
[[gnu::target("avx512f,avx512bw,avx512dq,avx512vl,bmi,bmi2"), gnu::flatten]] void with_avx512(
    const KernelCall& call) {
  kLoop(call);
}
#endif

/// The version of `kLoop` that is compiled for `instructions`.
template <Kernel kLoop>
Kernel compiled_for([[maybe_unused]] InstructionSet instructions) {
#ifdef __x86_64__
  if (instructions == InstructionSet::Avx512) return with_avx512<kLoop>;
  if (instructions == InstructionSet::Avx2) return with_avx2<kLoop>;
#endif
  return kLoop;
}

}  // namespace rulesmith
