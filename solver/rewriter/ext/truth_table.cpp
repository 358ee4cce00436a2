#include "solver/rewriter/ext/truth_table.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <iterator>

// A truth table is one word, so the connectives are single instructions. It is written out by
// disjoint-support decomposition: as one connective on functions of separate inputs where that is
// possible, and otherwise by Shannon expansion on its first input.

namespace rulesmith::ext {

uint64_t TruthTable::rows_of_input(size_t input) {
  constexpr std::array<uint64_t, kMostInputs> kRows{0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc,
                                                    0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00,
                                                    0xffff0000ffff0000, 0xffffffff00000000};
  assert(input < kMostInputs);
  return kRows[input];
}

uint64_t TruthTable::cofactor(uint64_t rows, size_t input, bool value) {
  const int distance = 1 << input;  // Between two rows that differ only in this input.
  const uint64_t where_true = rows_of_input(input);
  const uint64_t half = value ? (rows & where_true) >> distance : rows & ~where_true;
  return half | half << distance;
}

TruthTable::TruthTable(Terms inputs, uint64_t rows) : rows_(0) {
  assert(inputs.size() <= kMostInputs);
  for (size_t i = inputs.size(); i < kMostInputs; ++i) rows = cofactor(rows, i, false);

  std::array<size_t, kMostInputs> old_places{};
  for (size_t i = 0; i < inputs.size(); ++i) {
    if (!depends_on(rows, i)) continue;
    old_places[count_] = i;
    inputs_[count_] = inputs[i];
    ++count_;
  }
  if (count_ == inputs.size()) {
    rows_ = rows;
    return;
  }

  // Some inputs were dropped, so the rows are numbered anew.
  for (size_t row = 0; row < size_t{1} << count_; ++row) {
    size_t old_row = 0;
    for (size_t i = 0; i < count_; ++i) old_row |= (row >> i & 1) << old_places[i];
    rows_ |= (rows >> old_row & 1) << row;
  }
  for (size_t i = count_; i < kMostInputs; ++i) rows_ = cofactor(rows_, i, false);
}

uint64_t TruthTable::rows_over(Terms more_inputs) const {
  if (more_inputs.size() == count_) return rows_;
  std::array<uint64_t, kMostInputs> where_true{};
  for (size_t i = 0; i < count_; ++i) {
    const auto place = std::ranges::find(more_inputs, inputs_[i]) - more_inputs.begin();
    where_true[i] = rows_of_input(static_cast<size_t>(place));
  }

  uint64_t rows = 0;
  for (size_t row = 0; row < size_t{1} << count_; ++row) {
    if (!at(row)) continue;
    uint64_t matching = ~uint64_t{0};
    for (size_t i = 0; i < count_; ++i) {
      matching &= (row >> i & 1) != 0 ? where_true[i] : ~where_true[i];
    }
    rows |= matching;
  }
  return rows;
}

std::optional<TruthTable> TruthTable::combine(const ExtRewriter& ext, Op op,
                                              const std::optional<TruthTable>& a,
                                              const std::optional<TruthTable>& b) {
  if (!a || !b) return std::nullopt;
  TermList inputs;
  const auto precedes = [&](TermId s, TermId t) { return ext.normaliser.precedes(s, t); };
  std::ranges::set_union(a->inputs(), b->inputs(), std::back_inserter(inputs), precedes);
  if (inputs.size() > kMostInputs) return std::nullopt;

  const uint64_t left = a->rows_over(inputs);
  const uint64_t right = b->rows_over(inputs);
  if (op == Op::And || op == Op::BvAnd) return TruthTable(inputs, left & right);
  if (op == Op::Or || op == Op::BvOr) return TruthTable(inputs, left | right);
  assert(op == Op::Xor || op == Op::BvXor);
  return TruthTable(inputs, left ^ right);
}

/// Writes functions of one list of inputs as terms. A set of inputs is a mask with a bit for each.
class TruthTable::Writer {
 public:
  Writer(ExtRewriter& ext, Sort sort, Terms inputs, Literal literal)
      : ext_(ext), sort_(sort), inputs_(inputs), literal_(literal) {}

  TermId write(uint64_t rows) {
    unsigned support = 0;
    for (size_t i = 0; i < inputs_.size(); ++i) {
      if (depends_on(rows, i)) support |= 1U << i;
    }
    if (support == 0) return constant(rows != 0);

    const auto first = static_cast<size_t>(std::countr_zero(support));
    if (std::has_single_bit(support)) return literal_(inputs_[first], rows == rows_of_input(first));
    for (unsigned some = 1; some < support; ++some) {
      if ((some & ~support) != 0) continue;
      const TermId term = decompose(rows, some, support & ~some);
      if (term != kNoTerm) return term;
    }
    return expand(rows, first);
  }

 private:
  bool is_formula() const { return sort_ == Sort::boolean(); }
  TermId constant(bool truth) const {
    return is_formula() ? ext_.boolean(truth) : ext_.bits(sort_.width(), truth ? -1 : 0);
  }
  TermId both(TermId a, TermId b) { return ext_.make(is_formula() ? Op::And : Op::BvAnd, {a, b}); }
  TermId either(TermId a, TermId b) { return ext_.make(is_formula() ? Op::Or : Op::BvOr, {a, b}); }

  /// The function that is true where some values of `inputs` make `rows` true.
  static uint64_t exists(uint64_t rows, unsigned inputs) {
    for (; inputs != 0; inputs &= inputs - 1) {
      const auto input = static_cast<size_t>(std::countr_zero(inputs));
      rows = cofactor(rows, input, false) | cofactor(rows, input, true);
    }
    return rows;
  }

  /// The function `rows` with all of `inputs` false.
  static uint64_t with_false(uint64_t rows, unsigned inputs) {
    for (; inputs != 0; inputs &= inputs - 1) {
      rows = cofactor(rows, static_cast<size_t>(std::countr_zero(inputs)), false);
    }
    return rows;
  }

  /// `rows` as one connective on a function of `some` inputs and a function of the `others`, or
  /// kNoTerm if it is not that.
  TermId decompose(uint64_t rows, unsigned some, unsigned others) {
    if ((exists(rows, some) & exists(rows, others)) == rows) {
      const TermId of_some = write(exists(rows, others));
      return both(write(exists(rows, some)), of_some);
    }
    if ((exists(~rows, some) & exists(~rows, others)) == ~rows) {
      const TermId of_some = write(~exists(~rows, others));
      return either(write(~exists(~rows, some)), of_some);
    }

    // An exclusive or is written so that both operands are false where all inputs are.
    const bool is_negated = (rows & 1) != 0;
    const uint64_t plain = is_negated ? ~rows : rows;
    const uint64_t left = with_false(plain, some);
    const uint64_t right = with_false(plain, others);
    if ((left ^ right) != plain) return kNoTerm;
    const TermId sum = ext_.make(is_formula() ? Op::Xor : Op::BvXor, {write(left), write(right)});
    return is_negated ? ext_.make(is_formula() ? Op::Not : Op::BvNot, {sum}) : sum;
  }

  /// `(or (and input high) (and (not input) low))`. A half that implies the other needs no literal.
  TermId expand(uint64_t rows, size_t input) {
    const uint64_t high = cofactor(rows, input, true);
    const uint64_t low = cofactor(rows, input, false);
    const auto write_half = [&](bool is_positive, uint64_t own, uint64_t other) {
      const TermId half = write(own);
      return (own & ~other) == 0 ? half : both(literal_(inputs_[input], is_positive), half);
    };
    const TermId where_true = write_half(true, high, low);
    const TermId where_false = write_half(false, low, high);
    return either(where_true, where_false);
  }

  ExtRewriter& ext_;
  Sort sort_;
  Terms inputs_;
  Literal literal_;
};

TermId TruthTable::to_term(ExtRewriter& ext, Sort sort, Literal literal) const {
  assert(sort == Sort::boolean() || sort.is(SortKind::BitVec));
  return Writer(ext, sort, inputs(), literal).write(rows_);
}

}  // namespace rulesmith::ext
