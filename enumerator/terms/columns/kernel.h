#pragma once

#include <array>

#include "enumerator/terms/columns/column.h"
#include "solver/term/op.h"

namespace rulesmith {

/// A built-in operator at certain sorts. Longer applications are split before they get here.
struct Signature {
  Operator head;
  size_t arity;
  std::array<Sort, 3> arguments;
  Sort result;
};

/// One operator applied to a block of points. The result overlaps no argument.
struct KernelCall {
  const Signature& signature;
  std::array<const void*, 3> arguments;
  void* result;
  size_t points;
  const uint64_t* seeds;  // Those of the block's points.
  Boxes& boxes;
  /// How many points at the end repeat the one before them. A kernel may copy their results.
  size_t copies = 0;
};

using Kernel = void (*)(const KernelCall&);

enum class InstructionSet : uint8_t { Baseline, Avx2, Avx512 };
InstructionSet best_instruction_set();

/// Never null: what has no kernel of its own goes through the evaluator, point by point.
Kernel find_kernel(const Signature& signature, InstructionSet instructions);

/// Does one point of `call` with the evaluator.
void evaluate_point(const KernelCall& call, size_t point);

// The kernels of each layout. These are null for what they do not cover.
Kernel find_lane_kernel(const Signature& signature, InstructionSet instructions);
Kernel find_number_kernel(const Signature& signature, InstructionSet instructions);
Kernel find_text_kernel(const Signature& signature, InstructionSet instructions);

}  // namespace rulesmith
