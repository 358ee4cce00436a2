#include <algorithm>
#include <array>
#include <cassert>

#include "solver/theory/nonlinear/nonlinear.h"

// The lemmas with which Nonlinear carries the definition of a factor into a product.
//
// Linear arithmetic knows that |a| is a or -a, but the products |a| * b and a * b are unrelated
// variables to it. So an equation that defines a factor is multiplied by the other factors. That
// makes new products, which the other lemmas then compare with those of the problem.

namespace rulesmith {

/// The terms of which `factor` is always one, if it is an `ite` or an absolute value.
TermList Nonlinear::cases_of(TermId factor) {
  const Terms arguments = terms_.arguments(factor);
  if (terms_.op(factor) == Op::Ite) return {arguments[1], arguments[2]};
  if (terms_.op(factor) == Op::Abs) return {arguments[0], builder_.make(Op::Neg, arguments)};
  return {};
}

/// Learns what `product` is if `replacement` takes the place of its factor at `position`. `reason`
/// must imply that the two are equal.
void Nonlinear::learn_replacement(TermId product, size_t position, TermId replacement,
                                  const Reason& reason) {
  TermList factors = builder_.operands(Op::Mul, product);
  factors[position] = replacement;
  base_.learn(Inference::Reduction, reason, builder_.equal(product, multiplied_out(factors)));
}

/// Replaces the first factor of `product` that has cases by the case that now holds. Returns
/// whether there is such a factor.
bool Nonlinear::learn_case(TermId product) {
  const Terms factors = terms_.arguments(product);
  for (size_t i = 0; i < factors.size(); ++i) {
    for (const TermId value : cases_of(factors[i])) {
      if (base_.number(value) != base_.number(factors[i])) continue;
      learn_replacement(product, i, value, Reason::given({builder_.equal(factors[i], value)}));
      return true;
    }
  }
  return false;
}

/// Multiplies a = q * d + r by the other factors of `product`, if a or r is one of its factors.
void Nonlinear::learn_division_in(TermId product) {
  // The new products have one more factor, and may be treated in the same way.
  constexpr size_t kMostFactors = 3;
  const Terms factors = terms_.arguments(product);
  const auto multiple_in = [&](Terms sides) {
    return base_(multiplied_out(std::array{builder_.make(Op::Div, sides), sides[1]}));
  };
  const auto nonzero = [&](TermId divisor) { return Reason::given({!base_(divisor).is(0)}); };

  for (size_t i = 0; i < factors.size(); ++i) {
    if (terms_.op(factors[i]) == Op::Mod && owns(terms_, factors[i])) {
      const Terms sides = terms_.arguments(factors[i]);
      learn_replacement(product, i, base_(sides[0]) - multiple_in(sides), nonzero(sides[1]));
    }
    const auto divisors = divisors_of_.find(factors[i]);
    if (divisors == divisors_of_.end() || factors.size() >= kMostFactors) continue;
    for (const TermId divisor : divisors->second) {
      const std::array sides{factors[i], divisor};
      const Expression remainder = base_(builder_.make(Op::Mod, sides));
      learn_replacement(product, i, multiple_in(sides) + remainder, nonzero(divisor));
    }
  }
}

/// This looks at every product with a wrong value. The products that lemmas have made occur in no
/// assertion, so they would otherwise wait until those of the problem have no lemma left.
void Nonlinear::learn_definitions_of_factors() {
  base_.context.meter.tick(products_.size());
  for (const TermId product : products_) {
    const auto is_sum = [&](TermId factor) { return terms_.op(factor) == Op::Add; };
    if (std::ranges::any_of(terms_.arguments(product), is_sum)) continue;  // It is multiplied out.
    if (base_.evaluate_operator(product) == base_.value(product)) continue;
    if (!learn_case(product)) learn_division_in(product);
  }
}

}  // namespace rulesmith
