#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "solver/rewriter/linear_form.h"
#include "solver/theory/nonlinear/nonlinear.h"

// The lemmas with which Nonlinear reasons about integer division by an unknown d.
//
// Multiples of d in a dividend are taken out: (m * d + b) div d is m + b div d. That settles
// divisions whose dividends differ by such a multiple, and the rest is left to a search.
//
// Each division gives an equation a = q * d + r with a small r. Where dividends are related, a sum
// of these equations leaves (q1 + q2 - x) * d, say, between small multiples of d. The integer
// q1 + q2 - x then has only a few values. Tangent planes see this only for one value of d at a
// time. The sign rule for (q1 + q2 - x - k) * d shows it for all. It is applied to short sums with
// the coefficients 1 and -1, and to small k, so there are finitely many such lemmas.

namespace rulesmith {
namespace {

/// An integer k from -2 to 2 that tells `factor` from `ratio`: k is `factor` or lies between them.
/// Of several, it is the one nearest to zero.
std::optional<Rational> small_separator(const Rational& factor, const Rational& ratio) {
  for (const int k : {0, 1, -1, 2, -2}) {
    if ((ratio < k && k <= factor) || (factor <= k && k < ratio)) return k;
  }
  return std::nullopt;
}

}  // namespace

/// Registers the divisor of an integer division by an unknown.
void Nonlinear::add_divisor(TermId divisor) {
  TermList moduli{divisor};
  if (terms_.op(divisor) == Op::Mul) {
    const Terms factors = terms_.arguments(divisor);
    moduli.insert(moduli.end(), factors.begin(), factors.end());
  }
  for (const TermId modulus : moduli) {
    const bool is_new = std::ranges::count(moduli_, modulus) == 0;
    if (is_new && !terms_.is_constant(modulus)) moduli_.push_back(modulus);
  }
}

/// A sum of products that equals `term` if `divisor` is not zero, and in which the multiples of
/// `divisor` that the current assignment shows are written as such. Adds its premises to `reason`.
TermId Nonlinear::expose_multiples(TermId term, TermId divisor, Reason& reason) {
  const Op op = terms_.op(term);
  if (const TermId value = current_case(term); value != kNoTerm) {
    reason.conditions.push_back(builder_.equal(term, value));
    return expose_multiples(value, divisor, reason);
  }
  if (op == Op::Mod && terms_.argument(term, 1) == divisor) {
    const TermId dividend = terms_.argument(term, 0);
    return base_(expose_multiples(dividend, divisor, reason)) - whole_part(dividend, divisor);
  }
  if (op != Op::Add && op != Op::Neg && op != Op::Mul) return term;

  TermList operands;
  for (const TermId operand : terms_.arguments(term)) {
    const TermId remainder = terms_.make(Op::Mod, {operand, divisor});
    const bool is_multiple = base_.is_encoded(remainder) && base_.number(remainder).is_zero();
    if (is_multiple) reason.conditions.push_back(base_(remainder).is(0));
    operands.push_back(is_multiple ? TermId(whole_part(operand, divisor))
                                   : expose_multiples(operand, divisor, reason));
  }
  return op == Op::Mul ? multiplied_out(operands) : builder_.make(op, operands);
}

/// If the dividend of `division` is m * d + b, and its divisor d is a monomial, learns that the
/// quotient is m more than that of b, and that the remainder is that of b.
void Nonlinear::learn_cancellation(TermId division) {
  constexpr uint32_t kLargestDividend = 64;
  const Terms sides = terms_.arguments(division);
  const TermId divisor = sides[1];
  if (terms_.op(divisor) == Op::Add || builder_.measure(sides[0]).size > kLargestDividend) return;
  const LinearForm::Summand monomial = linear_form(divisor).summands().front();

  Reason reason = Reason::given({!base_(divisor).is(0)});
  const LinearForm dividend = linear_form(expose_multiples(sides[0], divisor, reason));
  Expression whole = base_(builder_.integer(0));
  Expression rest = whole + dividend.constant();
  for (const auto& [atom, coefficient] : dividend.summands()) {
    const TermId cofactor = cofactor_of(atom, monomial.atom);
    const Rational times = coefficient / monomial.coefficient;
    if (cofactor != kNoTerm && times.is_integer()) {
      whole = whole + base_(cofactor) * times;
    } else {
      rest = rest + base_(atom) * coefficient;
    }
  }
  if (builder_.normaliser.is_number(whole, 0)) return;

  const auto apply = [&](Op op, TermId term) { return base_(builder_.make(op, {term, divisor})); };
  base_.learn(Inference::Reduction, reason,
              apply(Op::Div, sides[0]).is(whole + apply(Op::Div, rest)) &&
                  apply(Op::Mod, sides[0]).is(apply(Op::Mod, rest)));
}

/// `product` without the factors of `part`, or kNoTerm if it lacks one of them.
TermId Nonlinear::cofactor_of(TermId product, TermId part) {
  TermList rest = builder_.operands(Op::Mul, product);
  for (const TermId factor : builder_.operands(Op::Mul, part)) {
    const auto* found = std::ranges::find(rest, factor);
    if (found == rest.end()) return kNoTerm;
    rest.erase(found);
  }
  return rest.empty() ? builder_.integer(1) : builder_.join(Op::Mul, Sort::integer(), rest);
}

/// The terms whose products with `modulus` the base solvers have seen, up to a limit.
std::vector<Nonlinear::Multiple> Nonlinear::multiples_of(TermId modulus) {
  constexpr size_t kMostMultiples = 10;
  const TermId leading = linear_form(modulus).summands().front().atom;

  std::vector<Multiple> multiples;
  base_.context.meter.tick(products_.size());
  for (const TermId product : products_) {
    const TermId cofactor = cofactor_of(product, leading);
    if (cofactor == kNoTerm || terms_.is_constant(cofactor)) continue;
    // A product with a sum or a choice is equal to other products, which serve in its place.
    const auto is_compound = [&](TermId factor) {
      return terms_.op(factor) == Op::Add || !cases_of(factor).empty();
    };
    if (std::ranges::any_of(builder_.operands(Op::Mul, cofactor), is_compound)) continue;
    const std::optional<Expression> multiple = known_product(cofactor, modulus);
    if (!multiple) continue;
    if (!base_.is_encoded(cofactor)) {
      // This lemma gives the cofactor a value for the next round.
      base_.learn(Inference::Sign, base_(cofactor).is(0).implies(multiple->is(0)));
      continue;
    }
    multiples.push_back({base_(cofactor), *multiple, base_.number(cofactor),
                         base_.number(*multiple) / base_.number(modulus)});
    if (multiples.size() == kMostMultiples) break;
  }
  return multiples;
}

/// Applies the sign rule to sums of up to three multiples of `modulus`, the shortest sums first.
void Nonlinear::learn_sums_of_multiples(TermId modulus) {
  constexpr size_t kMostSummands = 3;
  constexpr int kMostLemmas = 8;
  if (base_.number(modulus).is_zero()) return;
  const std::vector<Multiple> multiples = multiples_of(modulus);

  // A sum is a list of multiples with their signs. Its terms are built only if it gives a lemma.
  struct Sum {
    absl::InlinedVector<std::pair<size_t, int>, kMostSummands> summands;
    Rational factor;
    Rational ratio;
  };
  std::vector<Sum> sums;
  sums.reserve(multiples.size());
  for (size_t i = 0; i < multiples.size(); ++i)
    sums.push_back({{{i, 1}}, multiples[i].factor_value, multiples[i].ratio});

  int lemmas = 0;
  for (size_t next = 0; next < sums.size() && lemmas < kMostLemmas; ++next) {
    const Sum sum = sums[next];
    base_.context.meter.tick();
    if (const std::optional<Rational> k = small_separator(sum.factor, sum.ratio)) {
      Expression factor = base_(builder_.integer(0)) - *k;
      Expression product = base_(modulus) * -*k;
      for (const auto& [i, sign] : sum.summands) {
        factor = factor + multiples[i].factor * sign;
        product = product + multiples[i].product * sign;
      }
      learn_sign_rule_if_violated(Inference::Multiply, factor, base_(modulus), product);
      ++lemmas;
      continue;
    }

    if (sum.summands.size() == kMostSummands) continue;
    for (size_t i = sum.summands.back().first + 1; i < multiples.size(); ++i) {
      for (const int sign : {1, -1}) {
        Sum longer{sum.summands, sum.factor + multiples[i].factor_value * sign,
                   sum.ratio + multiples[i].ratio * sign};
        longer.summands.emplace_back(i, sign);
        sums.push_back(std::move(longer));
      }
    }
  }
}

}  // namespace rulesmith
