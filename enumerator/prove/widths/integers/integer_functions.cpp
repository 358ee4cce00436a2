#include "enumerator/prove/widths/integers/integer_functions.h"

#include <string>

// The lemmas are instances of a few axioms, at the applications that occur and at pairs of them.
// The axioms of 2^n and `and` are after Niemetz, Preiner, Reynolds, Zohar, Barrett and Tinelli
// (CADE 2019). Those of products are their monotonicity, and their tangents at small factors.

namespace rulesmith {

Expression IntegerFunctions::uninterpreted(std::string_view name, Sort result,
                                           std::initializer_list<TermId> arguments) {
  TermStore& terms = words_.terms;
  auto found = functions_.find(name);
  if (found == functions_.end()) {
    Function function{.name = std::string(name), .parameters = {}, .result = result};
    for (const TermId argument : arguments)
      function.parameters.push_back(terms.variable("", terms.sort(argument)));
    found = functions_.emplace(name, terms.add_function(std::move(function))).first;
  }
  return words_(terms.make(found->second, arguments));
}

Expression IntegerFunctions::power_of_two(Expression exponent) {
  // A larger constant would slow down all of the arithmetic.
  constexpr int kLargestComputed = 1024;
  const TermStore& terms = words_.terms;
  const bool is_computed =
      terms.is_constant(exponent) && terms.value(exponent).integer() <= kLargestComputed;
  const Expression power = is_computed ? words_.power_of_two(exponent)
                                       : uninterpreted("pow2", Sort::integer(), {exponent});
  if (!is_new(power)) return power;

  lemmas_.assume((exponent >= 0).implies(power > exponent));
  lemmas_.offer((exponent < 0).implies(power.is(0)));
  for (const int small : {0, 1, 2}) lemmas_.offer(exponent.is(small).implies(power.is(1 << small)));
  lemmas_.offer((exponent >= 0).implies(power >= exponent * 2));
  lemmas_.offer((exponent >= 0).implies(power >= exponent * 4 - 4));

  const Application added{power, exponent, exponent};
  for (const Application& earlier : powers_) {
    lemmas_.offer(exponent.is(earlier.a).implies(power.is(earlier.result)));
    relate_powers(earlier, added);
    relate_powers(added, earlier);
  }
  powers_.push_back(added);
  return power;
}

/// The lemmas for the case that `low` has the lesser exponent.
void IntegerFunctions::relate_powers(const Application& low, const Application& high) {
  constexpr int kLargestDistance = 64;
  const Expression distance = high.a - low.a;
  if (words_.terms.is_constant(distance)) {
    const Integer& steps = words_.terms.value(distance).integer();
    if (steps > 0 && steps <= kLargestDistance) {
      const Rational factor = Integer::power_of_two(steps.to_unsigned<uint64_t>());
      lemmas_.assume((low.a >= 0).implies(high.result.is(low.result * factor)));
    }
  }
  lemmas_.offer((low.a >= 0 && distance > 0).implies(high.result >= low.result * 2));
  lemmas_.offer((low.a >= 0 && distance.is(1)).implies(high.result.is(low.result * 2)));
}

Expression IntegerFunctions::logarithm(Expression number) {
  if (words_.terms.is_constant(number)) {
    const Expression computed = words_(words_.builder.make(Op::Log2, {number}));
    power_of_two(computed);
    power_of_two(computed + 1);
    return computed;
  }
  const Expression position = uninterpreted("log2", Sort::integer(), {number});
  if (!is_new(position)) return position;

  const Expression power = power_of_two(position);
  lemmas_.assume(position >= 0);
  lemmas_.assume((number > 0).implies(power <= number && number < power * 2));
  lemmas_.offer((number <= 0).implies(position.is(0)));
  return position;
}

Expression IntegerFunctions::product(Expression a, Expression b) {
  if (words_.terms.is_constant(a) || words_.terms.is_constant(b)) return a * b;
  if (TermId{b} < TermId{a}) std::swap(a, b);
  const Application added{uninterpreted("times", Sort::integer(), {a, b}), a, b};
  if (!is_new(added.result)) return added.result;

  for (const auto& [result, factor, other] : {added, added.commuted()}) {
    for (int small = -2; small <= 3; ++small) {
      lemmas_.offer(factor.is(small).implies(result.is(other * small)));
      lemmas_.offer((factor >= small && other >= 0).implies(result >= other * small));
      lemmas_.offer((factor <= small && other >= 0).implies(result <= other * small));
    }
  }
  lemmas_.offer((a >= 1 && b >= 1).implies(added.result >= a + b - 1));

  for (const Application& earlier : products_) {
    lemmas_.offer((a.is(earlier.b) && b.is(earlier.a)).implies(added.result.is(earlier.result)));
    for (const Application& one : {earlier, earlier.commuted()}) {
      for (const Application& other : {added, added.commuted()}) {
        relate_products(one, other);
        relate_products(other, one);
      }
    }
  }
  products_.push_back(added);
  return added.result;
}

/// The lemma for the case that `less` has the lesser first factor.
void IntegerFunctions::relate_products(const Application& less, const Application& greater) {
  const Expression are_ordered =
      less.a >= 0 && less.a < greater.a && less.b >= 0 && less.b <= greater.b;
  lemmas_.offer(are_ordered.implies(less.result + greater.b <= greater.result));
}

Expression IntegerFunctions::quotient(Expression dividend, Expression divisor) {
  const Expression whole = uninterpreted("div", Sort::integer(), {dividend, divisor});
  if (!is_new(whole)) return whole;

  const Expression rest = uninterpreted("mod", Sort::integer(), {dividend, divisor});
  const Expression is_below_divisor = rest < divisor || rest + divisor < 0;
  lemmas_.assume((!divisor.is(0)).implies(rest >= 0 && is_below_divisor));
  lemmas_.assume((dividend >= 0 && divisor > 0).implies(whole >= 0 && rest <= dividend));
  lemmas_.assume((dividend >= 0 && dividend < divisor).implies(whole.is(0) && rest.is(dividend)));
  lemmas_.offer((!divisor.is(0)).implies(dividend.is(product(whole, divisor) + rest)));
  return whole;
}

Expression IntegerFunctions::remainder(Expression dividend, Expression divisor) {
  quotient(dividend, divisor);
  return uninterpreted("mod", Sort::integer(), {dividend, divisor});
}

Expression IntegerFunctions::conjunction(Expression a, Expression b) {
  if (TermId{b} < TermId{a}) std::swap(a, b);
  const Expression result = uninterpreted("and", Sort::integer(), {a, b});
  if (!is_new(result)) return result;

  const Expression is_defined = a >= 0 && b >= 0;
  lemmas_.assume(is_defined.implies(result >= 0 && result <= a && result <= b));
  lemmas_.offer((is_defined && a.is(b)).implies(result.is(a)));
  for (const Application& earlier : conjunctions_)
    lemmas_.offer((a.is(earlier.b) && b.is(earlier.a)).implies(result.is(earlier.result)));
  conjunctions_.push_back({result, a, b});
  return result;
}

void IntegerFunctions::define_products() {
  for (const auto& [result, a, b] : products_) lemmas_.offer(result.is(a * b));
}

}  // namespace rulesmith
