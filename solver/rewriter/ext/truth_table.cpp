#include "solver/rewriter/ext/truth_table.h"

#include <algorithm>
#include <bit>

namespace rulesmith::ext {

uint64_t TruthTable::column(size_t input) {
  constexpr std::array<uint64_t, kMostInputs> kColumns{0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc,
                                                       0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00,
                                                       0xffff0000ffff0000, 0xffffffff00000000};
  return kColumns[input];
}

uint64_t TruthTable::cofactor(uint64_t rows, size_t input, bool value) {
  const int distance = 1 << input;
  const uint64_t half = value ? (rows & column(input)) >> distance : rows & ~column(input);
  return half | half << distance;
}

TruthTable::TruthTable(Terms inputs, uint64_t rows) : rows_(0) {
  for (size_t i = inputs.size(); i < kMostInputs; ++i) rows = cofactor(rows, i, false);
  std::array<size_t, kMostInputs> places{};
  for (size_t i = 0; i < inputs.size(); ++i) {
    if (cofactor(rows, i, false) == rows) continue;
    places[count_] = i;
    inputs_[count_++] = inputs[i];
  }
  if (count_ == inputs.size()) {
    rows_ = rows;
    return;
  }
  for (size_t row = 0; row < size_t{1} << count_; ++row) {
    size_t wider = 0;
    for (size_t i = 0; i < count_; ++i) wider |= (row >> i & 1) << places[i];
    rows_ |= (rows >> wider & 1) << row;
  }
  for (size_t i = count_; i < kMostInputs; ++i) rows_ = cofactor(rows_, i, false);
}

uint64_t TruthTable::rows_over(Terms more_inputs) const {
  if (more_inputs.size() == count_) return rows_;
  std::array<uint64_t, kMostInputs> columns{};
  for (size_t i = 0; i < count_; ++i)
    columns[i] = column(
        static_cast<size_t>(std::ranges::find(more_inputs, inputs_[i]) - more_inputs.begin()));
  uint64_t rows = 0;
  for (size_t row = 0; row < size_t{1} << count_; ++row) {
    uint64_t where = at(row) ? ~uint64_t{0} : 0;
    for (size_t i = 0; i < count_; ++i) where &= (row >> i & 1) != 0 ? columns[i] : ~columns[i];
    rows |= where;
  }
  return rows;
}

std::optional<TruthTable> TruthTable::combine(const Extender& x, Op op,
                                              const std::optional<TruthTable>& a,
                                              const std::optional<TruthTable>& b) {
  if (!a || !b) return std::nullopt;
  TermList inputs;
  std::ranges::set_union(a->inputs(), b->inputs(), std::back_inserter(inputs),
                         [&](TermId s, TermId t) { return x.normaliser.precedes(s, t); });
  if (inputs.size() > kMostInputs) return std::nullopt;
  const uint64_t left = a->rows_over(inputs);
  const uint64_t right = b->rows_over(inputs);
  if (op == Op::And || op == Op::BvAnd) return TruthTable(inputs, left & right);
  return TruthTable(inputs, op == Op::Or || op == Op::BvOr ? left | right : left ^ right);
}

class TruthTable::Writer {
 public:
  Writer(Extender& x, Sort sort, Terms inputs, Literal literal)
      : x_(x), sort_(sort), inputs_(inputs), literal_(literal) {}

  TermId write(uint64_t rows) {
    unsigned support = 0;
    for (size_t i = 0; i < inputs_.size(); ++i)
      support |= cofactor(rows, i, false) != rows ? 1U << i : 0;
    if (support == 0)
      return is_formula() ? x_.boolean(rows != 0) : x_.bits(sort_.width(), rows != 0 ? -1 : 0);
    const auto first = static_cast<size_t>(std::countr_zero(support));
    if (std::has_single_bit(support)) return literal_(inputs_[first], rows == column(first));
    for (unsigned some = 1; some < support; ++some) {
      if ((some & ~support) != 0) continue;
      if (const TermId term = split(rows, some, support & ~some); term != kNoTerm) return term;
    }
    return branch(rows, first);
  }

 private:
  bool is_formula() const { return sort_ == Sort::boolean(); }
  TermId both(TermId a, TermId b) { return x_.make(is_formula() ? Op::And : Op::BvAnd, {a, b}); }
  TermId either(TermId a, TermId b) { return x_.make(is_formula() ? Op::Or : Op::BvOr, {a, b}); }

  /// Where some values of `inputs` give true; or, if they are `fixed`, where all false does.
  static uint64_t without(uint64_t rows, unsigned inputs, bool fixed = false) {
    for (; inputs != 0; inputs &= inputs - 1) {
      const auto input = static_cast<size_t>(std::countr_zero(inputs));
      rows = cofactor(rows, input, false) | (fixed ? 0 : cofactor(rows, input, true));
    }
    return rows;
  }

  /// One operator on a function of `some` inputs and a function of the `others`, if that is enough.
  TermId split(uint64_t rows, unsigned some, unsigned others) {
    if ((without(rows, some) & without(rows, others)) == rows)
      return both(write(without(rows, some)), write(without(rows, others)));
    if ((without(~rows, some) & without(~rows, others)) == ~rows)
      return either(write(~without(~rows, some)), write(~without(~rows, others)));
    const uint64_t even = (rows & 1) != 0 ? ~rows : rows;
    if ((without(even, some, true) ^ without(even, others, true)) != even) return kNoTerm;
    const TermId sum =
        x_.make(is_formula() ? Op::Xor : Op::BvXor,
                {write(without(even, some, true)), write(without(even, others, true))});
    return even == rows ? sum : x_.make(is_formula() ? Op::Not : Op::BvNot, {sum});
  }

  TermId branch(uint64_t rows, size_t input) {
    const uint64_t high = cofactor(rows, input, true);
    const uint64_t low = cofactor(rows, input, false);
    const auto half = [&](bool positive, uint64_t own, uint64_t other) {
      return (own & ~other) == 0 ? write(own)
                                 : both(literal_(inputs_[input], positive), write(own));
    };
    const TermId first = half(true, high, low);
    return either(first, half(false, low, high));
  }

  Extender& x_;
  Sort sort_;
  Terms inputs_;
  Literal literal_;
};

TermId TruthTable::to_term(Extender& x, Sort sort, Literal literal) const {
  return Writer(x, sort, inputs(), literal).write(rows_);
}

}  // namespace rulesmith::ext
