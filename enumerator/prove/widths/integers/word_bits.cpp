#include "enumerator/prove/widths/integers/word_bits.h"

#include <algorithm>
#include <stdexcept>

// The bit of a bitwise operator, a shift, a slice or a negation is a formula over bits of its
// operands. The bit of a sum or a product is one only in special cases, and is unknown otherwise.

namespace rulesmith {

Expression WordBits::lowest_bit(TermId word) {
  return functions_.uninterpreted("lowest", Sort::integer(), {values_.of(word)});
}

Expression WordBits::is_power_of_two(TermId word) {
  return values_.of(word) > 0 && lowest_bit(word).is(highest_bit(word));
}

Expression WordBits::bit(TermId word, Expression position) {
  const Expression value = values_.of(word);
  const Expression result = functions_.uninterpreted("bit", Sort::boolean(), {value, position});
  if (!defined_.emplace(word, position).second) return result;
  if (std::ranges::count(positions_, TermId{position}) == 0) positions_.push_back(position);

  const Expression is_inside = position >= 0 && position < values_.width_of(word);
  lemmas_.assume(result.implies(is_inside && value > 0));
  unbounded_.emplace_back(word, position);
  define_bit(word, position, result);
  return result;
}

/// States what `result`, the bit of `word` at `position`, is by the operator of that word.
void WordBits::define_bit(TermId word, Expression position, Expression result) {
  const Terms operands = words_.operands(word);
  // With one operand, `a` and `b` are the same.
  const TermId a = operands.front();
  const TermId b = operands.back();
  const Expression width = values_.width_of(word);
  const Expression is_inside = position >= 0 && position < width;
  const auto define = [&](Expression formula) {
    lemmas_.assume(is_inside.implies(result.is(formula)));
  };
  const auto define_if = [&](Expression condition, Expression formula) {
    lemmas_.assume((is_inside && condition).implies(result.is(formula)));
  };

  switch (words_.op(word)) {
    case Op::Variable:
    case Op::BvPopcount: return;
    case Op::IntToBv: return define_bit_of_numeral(word, position, result);
    case Op::Ite:
      define_if(values_.of(a), bit(operands[1], position));
      return define_if(!values_.of(a), bit(b, position));
    case Op::BvNot: return define(!bit(a, position));
    case Op::BvAnd: return define(bit(a, position) && bit(b, position));
    case Op::BvOr: return define(bit(a, position) || bit(b, position));
    case Op::BvXor: return define(!bit(a, position).is(bit(b, position)));
    case Op::BvNeg: {
      const Expression is_flipped = values_.of(a) > 0 && position > lowest_bit(a);
      return define(!bit(a, position).is(is_flipped));
    }
    case Op::BvAdd: return define_bit_of_sum(word, position, result);
    case Op::BvMul:
      define_if(is_power_of_two(a), bit(b, position - lowest_bit(a)));
      return define_if(is_power_of_two(b), bit(a, position - lowest_bit(b)));
    case Op::BvUdiv: return define_if(is_power_of_two(b), bit(a, position + lowest_bit(b)));
    case Op::BvUrem:
      return define_if(is_power_of_two(b), position < lowest_bit(b) && bit(a, position));
    case Op::BvShl: return define(bit(a, position - values_.of(b)));
    case Op::BvLshr:
    case Op::Extract: return define(bit(a, position + values_.of(b)));
    case Op::Concat: return define(bit(b, position) || bit(a, position - values_.width_of(b)));
    case Op::ZeroExtend: return define(bit(a, position));
    case Op::SignExtend: {
      const Expression sign = values_.width_of(a) - 1;
      return define(bit(a, position) || (position > sign && bit(a, sign)));
    }
    case Op::Repeat: return define(bit(a, functions_.remainder(position, values_.width_of(a))));
    case Op::RotateLeft: {
      const Expression source = position - functions_.remainder(values_.of(b), width);
      return define(bit(a, source) || bit(a, source + width));
    }
    default: throw std::logic_error("a word has no lemma for its bits");
  }
}

void WordBits::define_bit_of_numeral(TermId numeral, Expression position, Expression result) {
  constexpr uint64_t kMostBits = 64;
  const Expression is_inside = position >= 0 && position < values_.width_of(numeral);
  const TermId number = words_.number_in(numeral);
  if (words_.op(number) == Op::BvToNat)
    lemmas_.assume(is_inside.implies(result.is(bit(words_.operands(number)[0], position))));
  if (!words_.terms.is_constant(number)) return;

  // From some position on, the bits of a constant all equal its sign.
  const Integer constant = words_.terms.value(number).integer();
  const bool is_negative = constant < 0;
  const Integer exceptions = is_negative ? ~constant : constant;
  if (exceptions >= Integer::power_of_two(kMostBits)) return;
  Expression is_exception = words_(words_.builder.boolean(false));
  for (int64_t place = 0; !(exceptions >> place).is_zero(); ++place) {
    if (exceptions.bit(place)) is_exception = is_exception || position.is(place);
  }
  lemmas_.assume(is_inside.implies(result.is(is_negative ? !is_exception : is_exception)));
}

void WordBits::define_bit_of_sum(TermId sum, Expression position, Expression result) {
  const TermId width = words_.width(sum);
  TermId a = words_.operands(sum)[0];
  TermId b = words_.operands(sum)[1];
  if (words_.number_in(a) != kNoTerm) std::swap(a, b);
  const auto apply = [&](Op op, TermId operand) { return words_.make(op, width, {operand}); };
  const auto equals_bit = [&](TermId word, Expression place) {
    return result.is(bit(word, place));
  };

  // a + 1 is -~a, and a - 1 is ~-a.
  if (b == words_.numeral(1, width))
    return lemmas_.assume(equals_bit(apply(Op::BvNeg, apply(Op::BvNot, a)), position));
  if (b == words_.numeral(-1, width))
    return lemmas_.assume(equals_bit(apply(Op::BvNot, apply(Op::BvNeg, a)), position));

  const Expression is_double = values_.of(a).is(values_.of(b)) && position < values_.of(width);
  lemmas_.assume(is_double.implies(equals_bit(a, position - 1)));
  if (a == b) return;

  // The first carry comes from the lowest bit that both operands have.
  const TermId both = words_.make(Op::BvAnd, width, {a, b});
  const Expression has_no_carry = values_.of(both).is(0) || position <= lowest_bit(both);
  lemmas_.assume(has_no_carry.implies(result.is(!bit(a, position).is(bit(b, position)))));
}

void WordBits::state_differences() {
  for (const Equation compared : values_.comparisons()) {
    const auto [left, right] = compared;
    const Expression position = words_(words_.terms.variable("difference", Sort::integer()));
    const Expression a = values_.of(left);
    const Expression b = values_.of(right);
    lemmas_.assume((a > b).implies(bit(left, position) && !bit(right, position)));
    lemmas_.assume((a < b).implies(bit(right, position) && !bit(left, position)));
    differences_.push_back({compared, position});

    for (const TermId word : {left, right}) {
      const Expression sign = bit(word, values_.width_of(word) - 1);
      lemmas_.assume(sign.is(values_.of(word) >= values_.half_modulus_of(word)));
    }
  }
}

void WordBits::state_extremes() {
  // The lemmas of sums bring further words, which need their extremes too.
  size_t done = 0;
  while (done < values_.translated_words().size()) {
    state_extremes_of(values_.translated_words()[done]);
    ++done;
  }
}

void WordBits::bound_by_extremes() {
  for (const auto& [word, place] : std::exchange(unbounded_, {})) {
    const Expression position = words_(place);
    const Expression result = bit(word, position);
    const Expression highest = highest_bit(word);
    lemmas_.assume(result.implies(lowest_bit(word) <= position && position <= highest));
    const Expression is_mask = (values_.of(word) + 1).is(functions_.power_of_two(highest) * 2);
    lemmas_.assume((is_mask && position >= 0 && position <= highest).implies(result));
  }
}

void WordBits::state_extremes_of(TermId word) {
  const Expression value = values_.of(word);
  const Expression highest = highest_bit(word);
  const Expression lowest = lowest_bit(word);
  lemmas_.assume((value > 0).implies(bit(word, highest)));
  lemmas_.assume((value > 0).implies(bit(word, lowest)));
  lemmas_.assume(value.is(functions_.power_of_two(highest)).is(is_power_of_two(word)));

  const Expression parity = words_(words_.builder.make(Op::Mod, {value, words_.integer(2)}));
  lemmas_.assume(bit(word, words_.integer(0)).is(parity.is(1)));
  if (words_.op(word) == Op::BvMul) state_extremes_of_product(word);
}

void WordBits::state_extremes_of_product(TermId product) {
  const TermId a = words_.operands(product)[0];
  const TermId b = words_.operands(product)[1];
  const Expression value = values_.of(product);
  const Expression lowest = lowest_bit(a) + lowest_bit(b);
  const Expression survives =
      values_.of(a) > 0 && values_.of(b) > 0 && lowest < values_.width_of(product);
  lemmas_.assume((value > 0).is(survives));
  lemmas_.assume(survives.implies(lowest_bit(product).is(lowest)));
  lemmas_.assume(survives.implies(highest_bit(product) <= highest_bit(a) + highest_bit(b) + 1));
}

void WordBits::state_agreements() {
  const std::vector<TermId> positions = positions_;
  for (const auto& [compared, difference] : differences_) {
    const Expression are_equal = values_.of(compared.lhs).is(values_.of(compared.rhs));
    for (const TermId place : positions) {
      const Expression position = words_(place);
      const Expression agree = bit(compared.lhs, position).is(bit(compared.rhs, position));
      lemmas_.assume((are_equal || position > difference).implies(agree));
    }
  }
}

}  // namespace rulesmith
