#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "solver/rewriter/ext/ext_rewriter.h"

namespace rulesmith::ext {

/// A Boolean function of a few terms, its inputs. These are formulas, or bit-vectors that are taken
/// one bit at a time.
///
/// A table keeps just the inputs that it depends on, in the order of `Normaliser::precedes`. So
/// equal functions have equal tables, and `to_term` gives them the same term.
class TruthTable {
 public:
  /// So that all rows fit in one word.
  static constexpr size_t kMostInputs = 6;

  explicit TruthTable(bool truth) : rows_(truth ? ~uint64_t{0} : 0) {}
  /// The function that is just `input`.
  explicit TruthTable(TermId input) : inputs_{input}, count_(1), rows_(rows_of_input(0)) {}
  /// Bit r of `rows` is the value where each input i is bit i of r. The inputs are in order.
  TruthTable(Terms inputs, uint64_t rows);

  /// `op` is a conjunction, a disjunction or an exclusive or, of formulas or of bit-vectors. The
  /// result is empty if an operand is, or if there would be too many inputs.
  static std::optional<TruthTable> combine(const ExtRewriter& ext, Op op,
                                           const std::optional<TruthTable>& a,
                                           const std::optional<TruthTable>& b);
  TruthTable operator~() const {
    TruthTable opposite = *this;
    opposite.rows_ = ~rows_;
    return opposite;
  }

  Terms inputs() const { return {inputs_.data(), count_}; }
  /// The value where each input i is bit i of `row`.
  bool at(size_t row) const { return (rows_ >> row & 1) != 0; }

  /// Gives the term for an input, or for its negation.
  using Literal = absl::FunctionRef<TermId(TermId input, bool is_positive)>;
  /// The one term of `sort` that stands for this function. It is in negation normal form except for
  /// exclusive ors. If some term for the function has each input only once, so does this one.
  TermId to_term(ExtRewriter& ext, Sort sort, Literal literal) const;

 private:
  class Writer;

  /// The rows in which the input with this number is true.
  static uint64_t rows_of_input(size_t input);
  /// The function `rows` with one input fixed at `value`.
  static uint64_t cofactor(uint64_t rows, size_t input, bool value);
  static bool depends_on(uint64_t rows, size_t input) {
    return cofactor(rows, input, false) != rows;
  }
  /// The rows of this function over a sorted superset of its inputs.
  uint64_t rows_over(Terms more_inputs) const;

  std::array<TermId, kMostInputs> inputs_{};
  size_t count_ = 0;
  uint64_t rows_;  // All 64, as if there were six inputs and the last did not matter.
};

}  // namespace rulesmith::ext
