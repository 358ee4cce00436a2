#pragma once

#include <array>
#include <bit>
#include <optional>
#include <type_traits>
#include <utility>

#include "enumerator/terms/columns/dispatch.h"

// Kernels for cells that may be boxed. A function on unboxed cells does the usual case; where an
// argument is boxed or the function gives up, the evaluator does that point.

namespace rulesmith {

/// What a kernel has made of some points within one word. Each member has a bit for each point.
struct CellOutcomes {
  uint64_t truths = 0;     // The results, if they are truth values.
  uint64_t left_over = 0;  // The points that need the evaluator.
};

/// Calls `apply(first, count)` for the distinct points of each word of `call`, and completes the
/// result. `apply` returns CellOutcomes, and writes results other than truth values itself.
template <class Apply>
void for_each_word(const KernelCall& call, const Apply& apply) {
  const bool has_truths = call.signature.result == Sort::boolean();
  const auto complete = [&](size_t first, CellOutcomes outcome) {
    if (has_truths) static_cast<uint64_t*>(call.result)[first / kPointsPerWord] = outcome.truths;
    for (uint64_t left = outcome.left_over; left != 0; left &= left - 1) {
      evaluate_point(call, first + static_cast<size_t>(std::countr_zero(left)));
    }
  };

  // A whole word has its count as a constant, so the compiler can unroll the loop.
  const size_t distinct = call.points - call.copies;
  size_t first = 0;
  for (; first + kPointsPerWord <= distinct; first += kPointsPerWord) {
    complete(first, apply(first, std::integral_constant<size_t, kPointsPerWord>()));
  }
  if (call.copies == 0) return;
  complete(first, apply(first, distinct - first));
  pad_column(call.signature.result, call.result, distinct, call.points);
}

/// Applies `kFunction` at every point of `call`. The two unnamed parameters only serve to deduce
/// the function's types of cells and the positions of its arguments.
template <auto kFunction, class Result, class... Cells, size_t... kPositions>
void apply_to_cells(const KernelCall& call, std::optional<Result> (* /*type*/)(Cells...),
                    std::index_sequence<kPositions...> /*positions*/) {
  // Local copies tell the compiler that writing a result does not change these pointers.
  const std::array<const void*, kMaxFixedArity> arguments = call.arguments;
  void* column = call.result;

  for_each_word(call, [&](size_t first, auto count) {
    CellOutcomes word;
    for (size_t i = 0; i < count; ++i) {
      const auto at = [&]<class Cell>(const Cell* cells) { return cells[first + i]; };
      const bool boxed = (at(static_cast<const Cells*>(arguments[kPositions])).is_boxed() || ...);
      const std::optional<Result> result =
          boxed ? std::nullopt : kFunction(at(static_cast<const Cells*>(arguments[kPositions]))...);
      if (!result) [[unlikely]] {
        word.left_over |= uint64_t{1} << i;
      } else if constexpr (std::is_same_v<Result, bool>) {
        word.truths |= uint64_t{*result} << i;
      } else {
        static_cast<Result*>(column)[first + i] = *result;
      }
    }
    return word;
  });
}

template <class Result, class... Cells>
constexpr auto positions_of(std::optional<Result> (* /*function*/)(Cells...)) {
  return std::index_sequence_for<Cells...>();
}

template <auto kFunction>
void cellwise_loop(const KernelCall& call) {
  apply_to_cells<kFunction>(call, kFunction, positions_of(kFunction));
}

/// The kernel for `kFunction`, which takes a cell for each argument. It returns a cell or a `bool`,
/// or nothing if the result does not fit a cell.
template <auto kFunction>
Kernel cellwise(InstructionSet instructions) {
  return compiled_for<cellwise_loop<kFunction>>(instructions);
}

}  // namespace rulesmith
