#pragma once

#include "solver/rewriter/ext/extender.h"

namespace rulesmith::ext {

/// A Boolean function of a few terms: of formulas, or of bit-vectors one bit at a time. It has just
/// the inputs that it depends on, in the order of operands, so equal functions are equal objects.
class TruthTable {
 public:
  static constexpr size_t kMostInputs = 6;

  explicit TruthTable(bool truth) : rows_(truth ? ~uint64_t{0} : 0) {}
  explicit TruthTable(TermId input) : inputs_{input}, count_(1), rows_(column(0)) {}
  /// Bit r of `rows` is the value where input i has bit i of r. The inputs are in order.
  TruthTable(Terms inputs, uint64_t rows);

  /// `op` is a conjunction, a disjunction or an exclusive or. Nothing if there are too many inputs.
  static std::optional<TruthTable> combine(const Extender& x, Op op,
                                           const std::optional<TruthTable>& a,
                                           const std::optional<TruthTable>& b);
  TruthTable operator~() const {
    TruthTable opposite = *this;
    opposite.rows_ = ~rows_;
    return opposite;
  }

  Terms inputs() const { return {inputs_.data(), count_}; }
  bool at(size_t row) const { return (rows_ >> row & 1) != 0; }

  /// The term for an input, or for its negation.
  using Literal = absl::FunctionRef<TermId(TermId input, bool positive)>;
  /// The one term that stands for this function. It is in negation normal form but for exclusive
  /// ors, and has each input once if any term does.
  TermId to_term(Extender& x, Sort sort, Literal literal) const;

 private:
  class Writer;

  static uint64_t column(size_t input);
  static uint64_t cofactor(uint64_t rows, size_t input, bool value);
  uint64_t rows_over(Terms more_inputs) const;

  std::array<TermId, kMostInputs> inputs_{};
  size_t count_ = 0;
  uint64_t rows_;  // All 64, as if the missing inputs were there and did not matter.
};

}  // namespace rulesmith::ext
