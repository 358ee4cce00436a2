#include "enumerator/terms/columns/kernel.h"

#include <cassert>

#include "enumerator/terms/sampling/points.h"
#include "solver/eval/evaluator.h"

// The choice of a kernel, and the fallback to the evaluator.

namespace rulesmith {
namespace {

void evaluate_all_points(const KernelCall& call) {
  const size_t distinct = call.points - call.copies;
  for (size_t point = 0; point < distinct; ++point) evaluate_point(call, point);
  pad_column(call.signature.result, call.result, distinct, call.points);
}

}  // namespace

InstructionSet best_instruction_set() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) {
    const bool wide = __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl");
    return wide ? InstructionSet::Avx512 : InstructionSet::Avx2;
  }
#endif
  return InstructionSet::Baseline;
}

Kernel find_kernel(const KernelSignature& signature, InstructionSet instructions) {
  assert(signature.arity >= 1 && signature.arity <= kMaxFixedArity);
  for (const auto find : {find_lane_kernel, find_number_kernel, find_text_kernel, find_float_kernel,
                          find_array_kernel}) {
    if (const Kernel kernel = find(signature, instructions)) return kernel;
  }
  return evaluate_all_points;
}

void evaluate_point(const KernelCall& call, size_t point) {
  const KernelSignature& signature = call.signature;
  std::array<Value, kMaxFixedArity> values;
  for (size_t i = 0; i < signature.arity; ++i) {
    values[i] = load(signature.arguments[i], call.arguments[i], point);
  }
  const OpenResults open_results = seeded_open_results(call.seeds[point]);
  const Values arguments = Values(values).first(signature.arity);
  store(signature.result, call.result, point,
        apply_operator(signature.head, arguments, open_results), call.boxes);
}

}  // namespace rulesmith
