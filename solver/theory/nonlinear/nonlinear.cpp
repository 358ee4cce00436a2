#include "solver/theory/nonlinear/nonlinear.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdint>
#include <map>
#include <utility>

// The part of Nonlinear that registers, simplifies and reduces terms, and that schedules the lemmas
// of the other files.

namespace rulesmith {

Rational nearby_fraction(const Rational& number, const Integer& limit) {
  // The arrays hold the last two convergents.
  std::array<Integer, 2> numerators{1, number.floor()};
  std::array<Integer, 2> denominators{0, 1};
  Rational rest = number - number.floor();
  while (!rest.is_zero()) {
    rest = 1 / rest;
    Integer next = rest.floor() * denominators[1] + denominators[0];
    if (next > limit) break;
    denominators = {denominators[1], std::move(next)};
    numerators = {numerators[1], rest.floor() * numerators[1] + numerators[0]};
    rest = rest - rest.floor();
  }
  return {numerators[1], denominators[1]};
}

bool Nonlinear::owns(const TermStore& terms, TermId term) {
  const Op op = terms.op(term);
  if (info(op).is(kOpenAtZero)) return !terms.is_constant(terms.argument(term, 1));
  return op == Op::Pow2 || op == Op::Log2 || op == Op::IsPow2 ||
         (op == Op::Mul && is_purified(terms, term));
}

bool Nonlinear::add(TermId term) {
  const Op op = terms_.op(term);
  const bool is_comparison = (op == Op::Le || op == Op::Ge || op == Op::Equal) &&
                             terms_.sort(terms_.argument(term, 0)).is_numeric();
  // Only the problem's own comparisons are kept. Those from lemmas would lead to ever more lemmas.
  if (is_comparison && rounds_ == 0) {
    const LinearForm form = linear_form(terms_.argument(term, 0));
    for (const LinearForm::Summand& summand : form.summands())
      comparisons_[summand.atom].push_back(term);
  }

  if ((op == Op::Div || op == Op::Mod) && rounds_ == 0) add_dividend(term);

  if (!owns(terms_, term)) return false;
  if (op == Op::Mul) add_product(term);
  if (op == Op::Div || op == Op::Mod) add_divisor(terms_.argument(term, 1));
  for (const TermId argument : terms_.arguments(term)) {
    if (terms_.sort(argument) == Sort::integer() && terms_.op(argument) != Op::Add)
      base_.keep_small(argument);
  }
  return true;
}

void Nonlinear::add_product(TermId product) {
  const TermId expanded = multiplied_out(terms_.arguments(product));
  if (expanded != product) base_.learn(Inference::Reduction, builder_.equal(product, expanded));
  products_.push_back(product);

  // Equal factors are adjacent. If they all pair off, the product is a square.
  TermList unpaired;
  for (const TermId factor : terms_.arguments(product)) {
    if (unpaired.empty() || unpaired.back() != factor) {
      unpaired.push_back(factor);
    } else {
      unpaired.pop_back();
    }
  }
  if (unpaired.empty()) base_.learn(Inference::Sign, base_(product) >= 0);
}

/// The product of `factors`, distributed over their sums. It is left undistributed if the result
/// would have too many summands.
TermId Nonlinear::multiplied_out(Terms factors) {
  assert(!factors.empty());
  constexpr size_t kMostSummands = 256;
  TermId result = factors[0];
  for (const TermId factor : factors.subspan(1)) {
    TermList summands;
    for (const TermId left : builder_.operands(Op::Add, result)) {
      for (const TermId right : builder_.operands(Op::Add, factor))
        summands.push_back(builder_.make(Op::Mul, {left, right}));
    }
    if (summands.size() > kMostSummands) return builder_.make(Op::Mul, factors);
    base_.context.meter.tick(summands.size());
    result = builder_.join(Op::Add, terms_.sort(factor), summands);
  }
  return result;
}

/// `divisor` times the integer quotient of `dividend` by it, multiplied out.
Expression Nonlinear::whole_part(TermId dividend, TermId divisor) {
  return base_(multiplied_out(std::array{builder_.make(Op::Div, {dividend, divisor}), divisor}));
}

LinearForm Nonlinear::linear_form(TermId term) {
  LinearForm form(builder_.normaliser, terms_.sort(term));
  form.add(term, 1);
  return form;
}

TermId Nonlinear::substitute(TermId term, Reason& reason) {
  TermList arguments;
  for (const TermId argument : terms_.arguments(term))
    arguments.push_back(equations_.value().solution_for(argument, reason));
  if (std::ranges::equal(arguments, terms_.arguments(term))) return term;
  return terms_.op(term) == Op::Mul ? multiplied_out(arguments)
                                    : builder_.make(terms_.head(term), arguments);
}

/// Defines a quotient or a remainder by a product, if the divisor is not zero. At a zero divisor
/// the term stays an application of an unknown function.
void Nonlinear::reduce_division(TermId term) {
  const Terms sides = terms_.arguments(term);
  const Expression dividend = base_(sides[0]);
  const Expression divisor = base_(sides[1]);
  const Reason nonzero = Reason::given({!divisor.is(0)});
  if (terms_.op(term) == Op::Divide) {
    base_.learn(Inference::Reduction, nonzero,
                dividend.is(base_(multiplied_out(std::array{term, sides[1]}))));
    return;
  }

  const Expression rest = base_(builder_.make(Op::Mod, sides));
  const Expression whole = whole_part(sides[0], sides[1]);
  base_.learn(Inference::Reduction, nonzero,
              dividend.is(whole + rest) && rest >= 0 && (rest < divisor || rest + divisor < 0));
}

void Nonlinear::reduce(TermId term) {
  if (info(terms_.op(term)).is(kOpenAtZero)) {
    reduce_division(term);
    return;
  }
  if (terms_.op(term) != Op::Mul) return;

  // A product has the sign that the signs of its two halves give.
  const auto [first, second] = split_in_two(term);
  const Expression a = base_(first);
  const Expression b = base_(second);
  const Expression self = base_(term);
  base_.learn(Inference::Sign, self.is(0).is(a.is(0) || b.is(0)) &&
                                   (self > 0).is((a > 0 && b > 0) || (a < 0 && b < 0)));
}

/// With all factors but one fixed, a product is linear, and the simplex can get it right. So the
/// search is asked to try the current values of those factors, rounded to keep the numbers short.
void Nonlinear::guess_factors() {
  std::map<TermId, int> uses;
  for (const TermId product : products_) {
    for (const TermId factor : terms_.arguments(product)) ++uses[factor];
  }

  // This runs at most in every fourth round, and the precision changes from run to run.
  constexpr std::array<int64_t, 5> kDenominators{1000, 1, 10, 100, 1'000'000};
  const Integer limit = kDenominators[rounds_ / 4 % kDenominators.size()];
  std::map<TermId, Rational> guesses;
  for (const TermId product : products_) {
    TermList factors = builder_.operands(Op::Mul, product);
    // The factor that stays free is one without a guess, if possible. Among those, every other run
    // takes the least used factor, and the remaining runs choose pseudo-randomly.
    const auto* free = std::ranges::min_element(factors, {}, [&](TermId factor) {
      const uint64_t tie_break = rounds_ % 8 == 0 ? static_cast<uint64_t>(uses[factor])
                                                  : mix(rounds_, terms_.hash(factor));
      return std::pair(guesses.contains(factor), tie_break);
    });
    Expression linear = base_(*free);
    factors.erase(free);
    Reason reason;
    for (const TermId factor : factors) {
      const Rational& guess =
          guesses.try_emplace(factor, nearby_fraction(base_.number(factor), limit)).first->second;
      reason.conditions.push_back(base_(factor).is(guess));
      linear = linear * guess;
    }
    base_.learn(Inference::Evaluation, reason, base_(product).is(linear),
                builder_.join(Op::And, Sort::boolean(), reason.conditions));
  }
}

/// The lemmas on factors and divisors come last, so that they put off no lemma on products.
void Nonlinear::refine(Terms wrong) {
  ++rounds_;
  TermList products;
  for (const TermId term : wrong) {
    if (terms_.op(term) == Op::Mul) {
      products.push_back(term);
    } else if (info(terms_.op(term)).is(kOpenAtZero)) {
      reduce_division(term);
      if (terms_.op(term) != Op::Divide) learn_cancellation(term);
    } else {
      base_.learn_value(term);
    }
  }
  refine_products(products);
  learn_definitions_of_factors();
  for (const TermId modulus : moduli_) learn_sums_of_multiples(modulus);
}

/// The kinds of lemma are tried from cheap to costly. A costlier kind is tried if the cheaper kinds
/// gave no lemma. In some rounds it is tried regardless, so that no kind is put off for ever.
void Nonlinear::refine_products(Terms products) {
  for (const TermId product : products) {
    learn_sign(product);
    learn_magnitudes(product);
  }
  if (base_.context.has_deferred() && rounds_ % 4 != 0) return;

  for (const TermId product : products) {
    learn_multiples(product);
    learn_differences(product);
    learn_square_of_difference(product);
  }
  if (base_.context.has_deferred() && rounds_ % 2 != 0) return;

  for (const TermId product : products) learn_tangent_plane(product);
  if (base_.context.has_deferred() && rounds_ % 4 == 0) guess_factors();
}

}  // namespace rulesmith
