// The steps of `std` for Ints and Reals.
//
// A comparison becomes `sum <= c` or `sum = c`, and on Reals also `sum >= c`. The sum has no
// constant, and is scaled in the one way that makes its first coefficient 1 on Reals, or positive
// with no common factor on Ints. So all bounds on one quantity are about the same term.

#include <cassert>

#include "solver/rewriter/linear_form.h"
#include "solver/rewriter/std/steps.h"

namespace rulesmith::std_steps {
namespace {

/// The number that `form` is divided by to scale it as above.
Rational scale_of(const LinearForm& form, Sort sort) {
  const Rational& first = form.summands().front().coefficient;
  if (sort == Sort::real()) return first;
  Integer common;
  for (const LinearForm::Summand& summand : form.summands()) {
    common = gcd(common, summand.coefficient.numerator());
  }
  return common * first.sign();
}

/// `op` is `/`, `div` or `mod`.
std::optional<Rewritten> division(Normaliser& normaliser, Op op, TermId dividend, TermId divisor) {
  const TermStore& terms = normaliser.terms();
  if (!terms.is_constant(divisor) || normaliser.is_number(divisor, 0)) return std::nullopt;
  const Sort sort = terms.sort(divisor);
  const Rational number = terms.value(divisor).number();

  // match:  (/ a c), for a constant c other than 0
  // result: (* 1/c a)
  if (op == Op::Divide) {
    const TermId inverse = normaliser.number(sort, 1 / number);
    return Rewritten{Rewrite::DivideByConstant, normaliser.make(Op::Mul, {inverse, dividend})};
  }
  if (number.sign() > 0) return std::nullopt;

  // match:  (div n -c), or (mod n -c), for a positive constant c
  // result: (- (div n c)), or (mod n c)
  const TermId by_positive = normaliser.make(op, {dividend, normaliser.number(sort, -number)});
  const TermId result = op == Op::Div ? normaliser.make(Op::Neg, {by_positive}) : by_positive;
  return Rewritten{Rewrite::DivModByNegative, result};
}

}  // namespace

// match:  a negation, sum, difference or product, as in (- (* 2 (+ a 1)) a)
// result: its LinearForm, (+ 2 a)
Rewritten linear(Normaliser& normaliser, Op op, Terms arguments) {
  return {Rewrite::LinearSum, LinearForm::normalise(normaliser, op, arguments)};
}

Rewritten comparison(Normaliser& normaliser, Op op, TermId left, TermId right) {
  assert(op == Op::Equal || op == Op::Le);
  TermStore& terms = normaliser.terms();
  const Sort sort = terms.sort(left);
  LinearForm form = LinearForm::of_difference(normaliser, left, right);

  // match:  (= a b), or (<= a b), where a - b is a constant c
  // result: whether c = 0, or whether c <= 0
  if (form.summands().empty()) {
    const bool holds = op == Op::Equal ? form.constant() == 0 : form.constant() <= 0;
    return {Rewrite::CompareByDifference, normaliser.boolean(holds)};
  }

  const Rational scale = scale_of(form, sort);
  form.scale(1 / scale);
  const Rational bound = -form.take_constant();
  const bool is_reversed = op == Op::Le && scale < 0;
  const auto compare_with = [&](Op relation, const Rational& number) {
    return terms.make(relation, {form.to_term(), normaliser.number(sort, number)});
  };

  // match:  (= a b) or (<= a b) on Reals, as in (<= 1.0 (* 2.0 x))
  // result: the scaled sum against a constant, (>= x 1/2)
  if (sort == Sort::real()) {
    return {Rewrite::CompareReals, compare_with(is_reversed ? Op::Ge : op, bound)};
  }

  // match:  (= m n) on Ints, whose coefficients do not divide the constant, as in (= (* 2 i) 1)
  // result: false
  if (op == Op::Equal && !bound.is_integer()) {
    return {Rewrite::EqualNoInteger, normaliser.boolean(false)};
  }

  // match:  (= m n) or (<= m n) on Ints, as in (<= (* 2 i) 5)
  // result: the scaled sum against a rounded constant, (<= i 2)
  if (!is_reversed) return {Rewrite::CompareIntegers, compare_with(op, bound.floor())};

  // match:  (<= m n) on Ints that bounds the scaled sum from below, as in (<= 5 (* 2 i))
  // result: the negation of an upper bound, (not (<= i 2))
  const Integer least = -(-bound).floor();
  return {Rewrite::LowerBoundAsNegation, normaliser.negation(compare_with(Op::Le, least - 1))};
}

std::optional<Rewritten> arith(Normaliser& normaliser, Operator head, Terms arguments) {
  const TermId a = arguments.front();
  const TermId b = arguments.back();
  switch (head.op) {
    case Op::Neg:
    case Op::Sub:
    case Op::Add:
    case Op::Mul: return linear(normaliser, head.op, arguments);
    case Op::Divide:
    case Op::Div:
    case Op::Mod: return division(normaliser, head.op, a, b);
    case Op::Le: return comparison(normaliser, Op::Le, a, b);
    case Op::Ge: return comparison(normaliser, Op::Le, b, a);

    // match:  (< a b), or (> a b)
    // result: (not (<= b a)), or (not (<= a b))
    case Op::Lt:
    case Op::Gt: {
      const TermId opposite =
          head.op == Op::Lt ? normaliser.make(Op::Le, {b, a}) : normaliser.make(Op::Le, {a, b});
      return Rewritten{Rewrite::StrictAsNegation, normaliser.negation(opposite)};
    }

    // match:  ((_ divisible c) n)
    // result: (= (mod n c) 0)
    case Op::Divisible:
      return Rewritten{Rewrite::DivisibleAsMod, normaliser.make_definition(head, arguments)};
    default: return std::nullopt;
  }
}

}  // namespace rulesmith::std_steps
