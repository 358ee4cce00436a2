#include <algorithm>
#include <array>
#include <cassert>
#include <vector>

#include "solver/rewriter/linear_form.h"
#include "solver/theory/nonlinear/nonlinear.h"

// The lemmas with which Nonlinear reasons about integer division by an unknown d.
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

/// Registers an integer division by an unknown.
void Nonlinear::add_division(TermId division) {
  const TermId dividend = terms_.argument(division, 0);
  const TermId divisor = terms_.argument(division, 1);
  const auto add_once = [](TermList& list, TermId term) {
    if (std::ranges::count(list, term) == 0) list.push_back(term);
  };
  add_once(divisors_of_[dividend], divisor);
  add_once(moduli_, divisor);
  if (terms_.op(divisor) != Op::Mul) return;
  for (const TermId factor : terms_.arguments(divisor)) {
    if (!terms_.is_constant(factor)) add_once(moduli_, factor);
  }
}

/// The terms whose products with `modulus` the base solvers have seen, up to a limit.
std::vector<Nonlinear::Multiple> Nonlinear::multiples_of(TermId modulus) {
  constexpr size_t kMostMultiples = 10;
  LinearForm form(builder_.normaliser, Sort::integer());
  form.add(modulus, 1);
  if (form.summands().empty()) return {};
  const TermList wanted = builder_.operands(Op::Mul, form.summands().front().atom);

  std::vector<Multiple> multiples;
  base_.context.meter.tick(products_.size());
  for (const TermId product : products_) {
    // The factors of a product are sorted.
    const Terms factors = terms_.arguments(product);
    const auto precedes = [&](TermId a, TermId b) { return builder_.normaliser.precedes(a, b); };
    TermList rest;
    std::ranges::set_difference(factors, wanted, std::back_inserter(rest), precedes);
    if (rest.empty() || rest.size() + wanted.size() != factors.size()) continue;

    const TermId cofactor = builder_.join(Op::Mul, Sort::integer(), rest);
    // A product with a sum or a choice is equal to other products, which serve in its place.
    const auto is_compound = [&](TermId factor) {
      return terms_.op(factor) == Op::Add || !cases_of(factor).empty();
    };
    if (std::ranges::any_of(rest, is_compound) || !base_.is_encoded(cofactor)) continue;
    const std::optional<Expression> multiple = known_product(cofactor, modulus);
    if (!multiple) continue;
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
