#include "enumerator/check/repair/weakest.h"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <utility>

#include "enumerator/prove/search/shrink.h"
#include "enumerator/prove/strategies.h"
#include "enumerator/terms/sampling/domain.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith::repair {
namespace {

constexpr uint64_t kMostTuplesToTry = 1 << 16;
constexpr size_t kMostMissed = 64;

/// `term` where every division of numbers by zero gives `result`.
TermId with_zero_divisions(TermStore& terms, TermId term, int64_t result) {
  const auto total = [&](Op op, Terms operands) {
    const Sort sort = terms.sort(operands[1]);
    const TermId by_zero =
        terms.make(Op::Equal, {operands[1], terms.constant(Value::of_number(sort, 0))});
    return terms.make(Op::Ite, {by_zero, terms.constant(Value::of_number(sort, result)),
                                terms.make(op, operands)});
  };
  absl::flat_hash_map<TermId, TermId> images;
  return fold(terms, term, images, [&](TermId part, Terms arguments) {
    if (arguments.empty()) return part;
    const Op op = terms.op(part);
    if (!info(op).is(kOpenAtZero)) return terms.make(terms.head(part), arguments);
    return arguments.size() == 2 ? total(op, arguments) : split_into_binary(op, arguments, total);
  });
}

class WeakestCheck {
 public:
  WeakestCheck(const RepairProblem& problem, Examples& examples, const Pattern& condition,
               const Budget& budget)
      : terms_(problem.terms()),
        instance_(problem.instances().front()),
        examples_(examples),
        budget_(budget),
        condition_(problem.build(condition, instance_.bindings).value()) {}

  WeakestVerdict run(uint64_t steps) {
    Domain domain;
    for (const TermId subject : instance_.subjects) domain.add_variable(terms_.sort(subject));
    return domain.is_covered_by(kMostTuplesToTry) ? try_all(domain) : prove_by_witnesses(steps);
  }

 private:
  WeakestVerdict try_all(const Domain& domain) {
    std::vector<Tuple> all(domain.size(), Tuple(instance_.subjects.size()));
    std::vector<const Tuple*> tuples;
    for (size_t i = 0; i < all.size(); ++i) {
      domain.decode(i, [&](size_t place, const Value& value) { all[i][place] = value; });
      tuples.push_back(&all[i]);
    }
    const std::vector<bool> meets = truths_at(terms_, condition_, instance_.subjects, tuples);

    WeakestVerdict verdict{.is_weakest = true};
    for (size_t i = 0; i < all.size() && verdict.missed.size() < kMostMissed; ++i) {
      budget_.check();
      if (meets[i] || !examples_.holds(0, all[i])) continue;
      // The prover may have refuted the rule there, at a point that sampling does not find.
      const size_t example = examples_.add(0, all[i]);
      if (!examples_[example].holds) continue;
      verdict.is_weakest = false;
      verdict.missed.push_back(example);
    }
    return verdict;
  }

  /// A term to put in place of another variable: a subject or a literal, or something next to one.
  TermId draw_witness(Sort sort) {
    const auto base = [&] {
      std::vector<TermId> choices;
      for (const TermId term : bases_) {
        if (terms_.sort(term) == sort) choices.push_back(term);
      }
      if (!choices.empty() && !random_.one_in(4)) return random_.pick(choices);
      return terms_.constant(Value::numbered(sort, random_.below(sort == Sort::boolean() ? 2 : 4)));
    };
    const bool is_bits = sort.is(SortKind::BitVec);
    TermId term = base();
    if (sort == Sort::string() && random_.one_in(2))
      return terms_.make(Op::StrConcat, {term, base()});
    if (!is_bits && !sort.is_numeric()) return term;

    const Op add = is_bits ? Op::BvAdd : Op::Add;
    const Op subtract = is_bits ? Op::BvSub : Op::Sub;
    if (sort == Sort::real() && random_.one_in(3)) {
      const TermId sum = terms_.make(Op::Add, {term, base()});
      return terms_.make(Op::Mul, {terms_.constant(Rational(1, 2)), sum});
    }
    if (random_.one_in(4)) term = terms_.make(is_bits ? Op::BvNeg : Op::Neg, {term});
    if (random_.one_in(3)) {
      const Op op = random_.one_in(2) ? add : subtract;
      term = terms_.make(op, {term, base()});
    }
    if (random_.one_in(2)) {
      const Op op = random_.one_in(2) ? add : subtract;
      term = terms_.make(op, {term, terms_.constant(Value::of_number(sort, 1))});
    }
    return term;
  }

  /// Formulas over the subjects, each of which implies that the rule fails for them.
  std::vector<TermId> draw_refutations() {
    constexpr size_t kDraws = 300;
    bases_ = instance_.subjects;
    const TermId refutation = counterexample_formula(terms_, instance_.claim);
    for_each_subterm(terms_, refutation, [&](TermId part) {
      if (terms_.is_constant(part)) bases_.push_back(part);
    });

    std::vector<TermId> formulas;
    for (size_t draw = 0; draw < kDraws; ++draw) {
      std::vector<TermId> witnesses;
      witnesses.reserve(instance_.others.size());
      for (const TermId other : instance_.others)
        witnesses.push_back(draw_witness(terms_.sort(other)));
      const TermId total = with_zero_divisions(terms_, refutation, random_.between(0, 1));
      const TermId formula = substitute(terms_, total, instance_.others, witnesses);
      if (std::ranges::count(formulas, formula) == 0) formulas.push_back(formula);
    }
    return formulas;
  }

  /// A few of `formulas`, one of which is true at each of `tuples`, or nothing if there are none.
  std::optional<TermId> cover(Terms formulas, std::span<const Tuple* const> tuples) {
    constexpr size_t kMostWitnesses = 8;
    std::vector<std::vector<bool>> truths;
    for (const TermId formula : formulas) {
      budget_.check();
      truths.push_back(truths_at(terms_, formula, instance_.subjects, tuples));
    }

    TermId disjunction = terms_.constant(false);
    std::vector<size_t> left(tuples.size());
    std::iota(left.begin(), left.end(), 0);
    for (size_t count = 0; count < kMostWitnesses && !left.empty(); ++count) {
      const auto best = std::ranges::max_element(truths, {}, [&](const std::vector<bool>& truth) {
        return std::ranges::count_if(left, [&](size_t tuple) { return truth[tuple]; });
      });
      std::erase_if(left, [&](size_t tuple) { return (*best)[tuple]; });
      disjunction = terms_.make(Op::Or, {disjunction, formulas[best - truths.begin()]});
    }
    return left.empty() ? std::optional(disjunction) : std::nullopt;
  }

  Tuple subjects_at(const Claim& claim, const Point& point) const {
    Tuple tuple;
    for (const TermId subject : instance_.subjects) {
      const auto place = std::ranges::find(claim.variables, subject);
      tuple.push_back(place != claim.variables.end() ? point.values[place - claim.variables.begin()]
                                                     : Value::numbered(terms_.sort(subject), 0));
    }
    return tuple;
  }

  WeakestVerdict prove_by_witnesses(uint64_t steps) {
    constexpr size_t kNegatives = 250;
    constexpr int kMostTries = 4;
    std::vector<const Tuple*> negatives;
    for (size_t i = 0; i < examples_.size() && negatives.size() < kNegatives; ++i) {
      if (!examples_[i].holds) negatives.push_back(&examples_[i].values);
    }

    const std::vector<TermId> formulas = draw_refutations();
    for (int tries = 0; tries < kMostTries; ++tries) {
      const std::optional<TermId> fails = cover(formulas, negatives);
      if (!fails) break;
      const TermId either = terms_.make(Op::Or, {condition_, *fails});
      const Claim claim = make_claim(terms_, {either, terms_.constant(true)});
      const Verdict verdict = decide_for_repair(terms_, claim, steps, budget_);
      if (!is_refuted(verdict)) return {.is_weakest = is_proved(verdict)};

      const size_t example =
          examples_.add(0, subjects_at(claim, std::get<Refuted>(verdict).counterexample));
      if (examples_[example].holds) return {.missed = {example}};
      negatives.push_back(&examples_[example].values);
    }
    return {};
  }

  TermStore& terms_;
  const BareInstance& instance_;
  Examples& examples_;
  const Budget& budget_;
  TermId condition_;
  Random random_{0};
  std::vector<TermId> bases_;  // The subjects and the literals.
};

}  // namespace

WeakestVerdict check_weakest(const RepairProblem& problem, Examples& examples,
                             const Pattern& condition, uint64_t steps, const Budget& budget) {
  assert(problem.has_one_instance());
  return WeakestCheck(problem, examples, condition, budget).run(steps);
}

Verdict decide_for_repair(TermStore& terms, const Claim& claim, uint64_t steps,
                          const Budget& budget) {
  const Strategy strategy = strategy_for_rules(
      {.first_points = 256, .steps = steps, .later_points = 2000, .later_far_points = 128});
  ProofBudget proof_budget{budget, UINT64_MAX};
  Verdict verdict = decide(terms, claim, strategy, proof_budget);
  if (Refuted* refuted = std::get_if<Refuted>(&verdict)) {
    ClaimEvaluator evaluator(terms, claim);
    refuted->counterexample = shrink(evaluator, std::move(refuted->counterexample));
  }
  return verdict;
}

}  // namespace rulesmith::repair
