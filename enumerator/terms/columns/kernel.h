#pragma once

#include <array>

#include "enumerator/terms/columns/column.h"
#include "solver/term/op.h"

// A kernel applies one operator to whole columns. The common operators have kernels that the
// compiler vectorises. Every other operator, a new one included, goes through the evaluator at each
// point.

namespace rulesmith {

/// A built-in operator at certain sorts. Longer applications are split before they get here.
struct KernelSignature {
  Operator head;
  size_t arity;
  std::array<Sort, kMaxFixedArity> arguments;
  Sort result;
};

/// One operator applied to a block of points. The result overlaps no argument.
struct KernelCall {
  const KernelSignature& signature;
  std::array<const void*, kMaxFixedArity> arguments;
  void* result;
  size_t points;          // A multiple of kPointsPerWord.
  const uint64_t* seeds;  // For each point, the seed of its open results.
  Boxes& boxes;           // Receives the results that do not fit their cells.
  /// How many points at the end repeat the one before them. A kernel may copy their results.
  size_t copies = 0;
};

using Kernel = void (*)(const KernelCall&);

enum class InstructionSet : uint8_t { Baseline, Avx2, Avx512 };
/// The widest instruction set that this processor has.
InstructionSet best_instruction_set();

/// Never null: an operator that has no kernel of its own goes through the evaluator, point by
/// point.
Kernel find_kernel(const KernelSignature& signature, InstructionSet instructions);

/// Computes the result of `call` at one point with the evaluator.
void evaluate_point(const KernelCall& call, size_t point);

// The kernels of each layout. These functions return null for an operator that they do not cover.
Kernel find_lane_kernel(const KernelSignature& signature, InstructionSet instructions);
Kernel find_number_kernel(const KernelSignature& signature, InstructionSet instructions);
Kernel find_text_kernel(const KernelSignature& signature, InstructionSet instructions);
Kernel find_array_kernel(const KernelSignature& signature, InstructionSet instructions);
Kernel find_float_kernel(const KernelSignature& signature, InstructionSet instructions);

}  // namespace rulesmith
