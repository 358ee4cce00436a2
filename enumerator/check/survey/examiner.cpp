#include "enumerator/check/survey/examiner.h"

#include <optional>
#include <utility>

#include "enumerator/prove/search/point_search.h"
#include "enumerator/targets/refusals.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// The terms of a survey have all sorts and all operators, so no one set of sample points suits
// them. Each is compared with its answer by the prover's local search instead, which draws values
// next to the term's own constants. Two regular expressions are compared as languages.

namespace rulesmith {
namespace {

/// Two to a greater power takes long to compute with, and shows nothing new.
constexpr int64_t kLargestExponent = 1024;

/// The formula that SMT-LIB fixes the result of `term`, whose operator is on floats and may be
/// open.
TermId is_specified(TermStore& terms, TermId term) {
  const Op op = terms.op(term);
  const TermId first = terms.arguments(term).front();
  const TermId number = terms.arguments(term).back();
  if (is_extremum(op)) {
    return terms.make(Op::Implies, {terms.make(Op::FpEq, {first, number}),
                                    terms.make(Op::Equal, {first, number})});
  }

  // The rounded number must be from `low` up to `high`, and either may round to an infinity.
  const FloatFormat format = terms.sort(number).format();
  const auto power = [&](int64_t exponent) {
    return Float::rounded(format, RoundingMode::NearestEven, false, 1, exponent);
  };
  const int64_t width = terms.sort(term).width();
  const Float high =
      op == Op::FpToReal ? Float::infinity(format) : power(op == Op::FpToSbv ? width - 1 : width);
  const Float low = op == Op::FpToUbv ? Float::zero(format) : -high;
  const TermId whole =
      op == Op::FpToReal ? number : terms.make(Op::FpRoundToIntegral, {first, number});
  return terms.make(
      Op::And, {terms.make(low.is_finite() ? Op::FpLeq : Op::FpLt, {terms.constant(low), whole}),
                terms.make(Op::FpLt, {whole, terms.constant(high)})});
}

}  // namespace

std::string describe_answer(const TermStore& terms, const Trial& trial) {
  return to_smtlib(terms, trial.term) + " gives " + to_smtlib(terms, trial.answer);
}

Claim claim_of(TermStore& terms, const Trial& trial) {
  TermList conjuncts;
  for_each_subterm(terms, trial.term, [&](TermId part) {
    const Terms arguments = terms.arguments(part);
    if (terms.op(part) == Op::Pow2) {
      const TermId largest = terms.constant(Integer(kLargestExponent));
      conjuncts.push_back(terms.make(Op::Le, {arguments[0], largest}));
    }
    if (info(terms.op(part)).is(kOpen) && info(terms.op(part)).theory == Theory::Floats)
      conjuncts.push_back(is_specified(terms, part));
    if (!info(terms.op(part)).is(kOpenAtZero)) return;
    const TermId zero = terms.element(Element::Zero, terms.sort(part));
    for (const TermId divisor : arguments.subspan(1)) {
      const bool is_never_zero = terms.is_constant(divisor) && divisor != zero;
      if (!is_never_zero) conjuncts.push_back(terms.make(Op::Distinct, {divisor, zero}));
    }
  });

  const Equation sides{trial.term, trial.answer};
  if (conjuncts.empty()) return make_claim(terms, sides);
  return make_claim(terms, sides,
                    conjuncts.size() == 1 ? conjuncts[0] : terms.make(Op::And, conjuncts));
}

bool has_variables(const TermStore& terms, TermId term) {
  return !variables_of(terms, {&term, 1}).empty();
}

bool has_huge_power(const TermStore& terms, TermId term) {
  bool is_found = false;
  // Arguments come first, so no exponent is evaluated that has a huge power itself.
  for_each_subterm(terms, term, [&](TermId part) {
    if (is_found || terms.op(part) != Op::Pow2) return;
    const TermId exponent = terms.argument(part, 0);
    if (has_variables(terms, exponent)) return;
    const Value value =
        evaluate(terms, exponent, {.values = {}, .open_results = seeded_open_results(0)});
    is_found = value.integer() > kLargestExponent;
  });
  return is_found;
}

Examiner Examiner::thorough() const {
  constexpr size_t kFactor = 16;
  return {terms_, rewriter_, seed_, points_ * kFactor, budget_};
}

std::vector<Trial> Examiner::examine(Terms batch) const {
  if (batch.empty()) return {};
  std::vector<TermId> answers(batch.begin(), batch.end());
  new_rewriter()->rewrite_all(answers);

  std::vector<Trial> trials;
  trials.reserve(batch.size());
  for (size_t i = 0; i < batch.size(); ++i) {
    budget_.check();
    trials.push_back(compare(batch[i], answers[i]));
  }
  return trials;
}

Trial Examiner::compare(TermId term, TermId answer) const {
  using enum Trial::Outcome;
  if (answer == term) return {term, answer, Agrees};
  if (is_refusal(terms_, answer)) return {term, answer, Refused};
  if (breakdown_in(terms_, answer)) return {term, answer, BrokeDown};
  if (terms_.op(answer) == Op::Foreign) return {term, answer, Unreadable};

  const Claim claim = claim_of(terms_, {term, answer, Agrees});
  ClaimEvaluator evaluator(terms_, claim);
  PointSearch search(evaluator, mix(seed_, terms_.hash(term)));
  // A formula that is wrongly folded, such as an equation, has its other value at few points.
  constexpr size_t kFactorForFoldedFormula = 4;
  const bool is_folded = terms_.is_constant(answer) && terms_.sort(answer) == Sort::boolean();
  const size_t points = is_folded ? points_ * kFactorForFoldedFormula : points_;
  std::optional<Point> point = search.search(claim.variables.empty() ? 1 : points);
  if (point) return {term, answer, Differs, std::move(*point)};
  return {term, answer, search.points_met() > 0 ? Agrees : Undefined};
}

}  // namespace rulesmith
