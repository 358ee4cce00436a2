#include <algorithm>
#include <array>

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

/// The one of `cases_of(factor)` that has the current value of `factor`, or kNoTerm.
TermId Nonlinear::current_case(TermId factor) {
  for (const TermId value : cases_of(factor)) {
    if (base_.number(value) == base_.number(factor)) return value;
  }
  return kNoTerm;
}

/// Notes which terms the equation of an integer division is to define in products: the dividend if
/// the divisor is an unknown, and the quotients by an unknown that are summands of the dividend.
void Nonlinear::add_dividend(TermId division) {
  const TermId dividend = terms_.argument(division, 0);
  const TermId divisor = terms_.argument(division, 1);
  if (builder_.normaliser.is_number(divisor, 0)) return;
  const LinearForm form = linear_form(dividend);
  for (const auto& [summand, coefficient] : form.summands()) {
    if (coefficient.abs() != 1) continue;
    TermList candidates = cases_of(summand);
    candidates.push_back(summand);
    for (const TermId term : candidates) {
      const bool is_quotient = terms_.op(term) == Op::Div && owns(terms_, term);
      if (is_quotient || (term == dividend && owns(terms_, division)))
        dividends_with_[term].push_back({dividend, divisor, summand, coefficient});
    }
  }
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
    const TermId value = current_case(factors[i]);
    if (value == kNoTerm) continue;
    learn_replacement(product, i, value, Reason::given({builder_.equal(factors[i], value)}));
    return true;
  }
  return false;
}

/// Multiplies a = q * d + r by the other factors of `product`, if one of its factors is r, or is in
/// a and was noted by `add_dividend`.
void Nonlinear::learn_division_in(TermId product) {
  // The new products have more factors, and may be treated in the same way.
  constexpr size_t kMostFactors = 2;
  const Terms factors = terms_.arguments(product);
  for (size_t i = 0; i < factors.size(); ++i) {
    if (terms_.op(factors[i]) == Op::Mod && owns(terms_, factors[i])) {
      const Terms sides = terms_.arguments(factors[i]);
      learn_replacement(product, i, base_(sides[0]) - whole_part(sides[0], sides[1]),
                        Reason::given({!base_(sides[1]).is(0)}));
    }
    const auto found = dividends_with_.find(factors[i]);
    if (found == dividends_with_.end() || factors.size() > kMostFactors) continue;
    for (const auto& [dividend, divisor, summand, sign] : found->second) {
      const Expression remainder = base_(builder_.make(Op::Mod, {dividend, divisor}));
      const Expression others = base_(dividend) - base_(summand) * sign;
      const Reason reason =
          Reason::given({!base_(divisor).is(0), builder_.equal(summand, factors[i])});
      learn_replacement(product, i, (whole_part(dividend, divisor) + remainder - others) * sign,
                        reason);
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
