#include "enumerator/prove/widths/integers/word_values.h"

#include <algorithm>
#include <stdexcept>

#include "solver/eval/meanings.h"
#include "solver/term/traversal.h"

// Sums, negations, extensions and comparisons are exact in linear arithmetic, once 2^w is a number
// like any other. The other operators are products, quotients and remainders by powers of two.

namespace rulesmith {

Expression WordValues::of(TermId term) {
  const auto translate_part = [&](TermId part, Terms arguments) {
    return translate(part, arguments);
  };
  return words_(fold(words_.terms, term, images_, translate_part));
}

TermId WordValues::translate(TermId term, Terms arguments) {
  if (arguments.empty()) return term;
  const Op op = words_.op(term);
  const Terms operands = words_.operands(term);
  if (words_.is_word(term)) {
    const Expression value = word_value(term);
    lemmas_.assume(value >= 0 && value < modulus_of(term));
    translated_words_.push_back(term);
    return value;
  }

  const bool is_comparison = op == Op::Equal || op == Op::BvUlt || op == Op::BvSlt;
  if (is_comparison && words_.is_word(operands[0]))
    comparisons_.push_back({operands[0], operands[1]});
  if (op == Op::BvToNat) return of(operands[0]);
  if (op == Op::BvUlt) return of(operands[0]) < of(operands[1]);
  if (op == Op::BvSlt) return signed_value(operands[0]) < signed_value(operands[1]);
  return translate_arithmetic(term, arguments);
}

/// Replaces the nonlinear operators on Ints, and leaves any other operator as it is.
TermId WordValues::translate_arithmetic(TermId term, Terms arguments) {
  const Op op = words_.op(term);
  Expression a = words_(arguments.front());
  const Expression b = words_(arguments.back());
  if (op == Op::Pow2) return functions_.power_of_two(a);
  if (op == Op::Log2) return functions_.logarithm(a);
  if (op == Op::IsPow2) return a > 0 && a.is(functions_.power_of_two(functions_.logarithm(a)));
  if (op == Op::Div) return functions_.quotient(a, b);
  if (op == Op::Mod) return functions_.remainder(a, b);
  if (op != Op::Mul || words_.terms.sort(term) != Sort::integer())
    return words_.builder.make(words_.terms.head(term), arguments);

  for (const TermId factor : arguments.subspan(1)) a = functions_.product(a, words_(factor));
  return a;
}

Expression WordValues::signed_value(TermId word) {
  const Expression value = of(word);
  return ite(value < half_modulus_of(word), value, value - modulus_of(word));
}

/// The operands of `word` have been translated.
Expression WordValues::word_value(TermId word) {
  const Op op = words_.op(word);
  const Terms operands = words_.operands(word);
  // With one operand, `a` and `b` are the same.
  const Expression a = of(operands.front());
  const Expression b = of(operands.back());
  const Expression width = width_of(word);
  const Expression modulus = modulus_of(word);
  const Expression zero = words_.integer(0);
  const auto unknown = [&] {
    return functions_.uninterpreted(info(op).name(), Sort::integer(), {width, a, b});
  };

  switch (op) {
    case Op::Variable:
      return words_(words_.terms.variable(words_.terms.name(operands[0]), Sort::integer()));
    case Op::IntToBv: return numeral_value(word);
    case Op::Ite: return ite(a, of(operands[1]), b);
    case Op::BvNot: return modulus - a - 1;
    case Op::BvNeg: return ite(a.is(0), zero, modulus - a);
    case Op::BvAdd: return ite(a + b < modulus, a + b, a + b - modulus);
    case Op::BvAnd: return conjunction_value(word);
    case Op::BvOr: return a + b - conjunction_value(word);
    case Op::BvXor: return a + b - conjunction_value(word) * 2;
    case Op::BvMul: return product_value(word);
    case Op::BvUdiv: return ite(b.is(0), modulus - 1, functions_.quotient(a, b));
    case Op::BvUrem: return ite(b.is(0), a, functions_.remainder(a, b));
    case Op::BvShl: return left_shift_value(word);
    case Op::BvLshr: return functions_.quotient(a, functions_.power_of_two(b));
    case Op::Concat: return functions_.product(a, modulus_of(operands[1])) + b;
    case Op::Extract: return extract_value(word);
    case Op::ZeroExtend: return a;
    case Op::SignExtend:
      return ite(a < half_modulus_of(operands[0]), a, a + modulus - modulus_of(operands[0]));
    case Op::RotateLeft: return unknown();
    case Op::Repeat: {
      const Expression own_width = width_of(operands[0]);
      const Expression copies =
          functions_.uninterpreted("repeat", Sort::integer(), {width, own_width, a});
      lemmas_.offer(own_width.is(1).implies(copies.is(ite(a.is(0), zero, modulus - 1))));
      return copies;
    }
    case Op::BvPopcount: {
      const Expression count = unknown();
      lemmas_.assume(count <= width && count <= a && count.is(0).is(a.is(0)));
      return count;
    }
    default: throw std::logic_error("a word has no value as an integer");
  }
}

Expression WordValues::numeral_value(TermId numeral) {
  const Expression number = of(words_.number_in(numeral));
  const Expression width = width_of(numeral);
  const Expression modulus = modulus_of(numeral);
  const Expression half = half_modulus_of(numeral);
  if (number == words_.integer(-1)) return modulus - 1;
  for (const TermId fits :
       {words_.integer(0), words_.integer(1), width, width - 1, half, half - 1}) {
    if (number == fits) return number;
  }

  const Expression value = functions_.remainder(number, modulus);
  lemmas_.offer((number < 0 && number + modulus >= 0).implies(value.is(number + modulus)));
  if (!words_.terms.is_constant(number)) return value;

  // A constant wraps around at only a few widths, which are listed.
  constexpr int64_t kMostListed = 16;
  const Integer constant = words_.terms.value(number).integer();
  const Integer length = meaning::binary_logarithm(constant.abs()) + 1;
  functions_.power_of_two(words_.integer(length));
  for (int64_t narrow = 1; narrow <= std::min<Integer>(length, kMostListed); ++narrow)
    lemmas_.offer(width.is(narrow).implies(value.is(Rational(constant.low_bits(narrow)))));
  return value;
}

/// The `and` of the two operands of a bitwise operator.
Expression WordValues::conjunction_value(TermId word) {
  const Expression a = of(words_.operands(word)[0]);
  const Expression b = of(words_.operands(word)[1]);
  const Expression modulus = modulus_of(word);
  const Expression both = functions_.conjunction(a, b);
  // The `or` is a word too, and complements share no bit.
  lemmas_.assume(a + b - both < modulus);
  lemmas_.offer((a + b).is(modulus - 1).implies(both.is(0)));
  return both;
}

Expression WordValues::product_value(TermId product) {
  const Expression a = of(words_.operands(product)[0]);
  const Expression b = of(words_.operands(product)[1]);
  const Expression modulus = modulus_of(product);
  const Expression value = functions_.remainder(functions_.product(a, b), modulus);
  lemmas_.offer((a.is(modulus - 1) && b > 0).implies(value.is(modulus - b)));
  lemmas_.offer((b.is(modulus - 1) && a > 0).implies(value.is(modulus - a)));
  return value;
}

Expression WordValues::left_shift_value(TermId shift) {
  const Expression shifted = of(words_.operands(shift)[0]);
  const Expression amount = of(words_.operands(shift)[1]);
  const Expression width = width_of(shift);
  const Expression modulus = modulus_of(shift);
  const Expression power = functions_.power_of_two(amount);
  const Expression value = functions_.remainder(functions_.product(shifted, power), modulus);

  // The result is a multiple of the power.
  lemmas_.assume((amount >= width).implies(value.is(0)));
  lemmas_.offer(value.is(0) || (value >= power && value + power <= modulus));
  lemmas_.offer((amount < width && shifted.is(modulus - 1)).implies(value.is(modulus - power)));
  return value;
}

Expression WordValues::extract_value(TermId extract) {
  const TermId whole = words_.operands(extract)[0];
  const Expression low = of(words_.operands(extract)[1]);
  const Expression span = functions_.power_of_two(width_of(extract) + low);
  const bool reaches_top = span == modulus_of(whole);
  const Expression cut = reaches_top ? of(whole) : functions_.remainder(of(whole), span);

  // The span divides the modulus, so the largest words count up from a multiple of it.
  const Expression last_multiple = modulus_of(whole) - span;
  lemmas_.offer((of(whole) >= last_multiple).implies(cut.is(of(whole) - last_multiple)));
  return low == words_.integer(0) ? cut : functions_.quotient(cut, functions_.power_of_two(low));
}

}  // namespace rulesmith
