#include "enumerator/check/repair/condition_search.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <set>
#include <utility>

#include "enumerator/check/repair/learner.h"
#include "enumerator/check/repair/weakest.h"
#include "enumerator/check/repair/wording.h"
#include "enumerator/prove/widths/resize.h"
#include "solver/term/traversal.h"

namespace rulesmith::repair {
namespace {

/// After the rounds of search, each round can only drop conjunctions, so the loop soon settles.
constexpr int kRoundsOfSearch = 12;
constexpr int kMostRounds = 30;
constexpr size_t kFirstPositives = 768;
constexpr size_t kFirstNegatives = 1024;
/// How many examples of each label a round adds to the truth table.
constexpr size_t kExamplesPerRound = 128;
/// The share of the rule's steps for a question on which the search does not depend.
constexpr uint64_t kSharesOfSteps = 20;

/// The options for the check of a repaired rule. They are the user's, so the rule passes when it is
/// pasted. But what the solver does not soon decide in nonlinear arithmetic, it hardly ever does,
/// and rules with symbolic divisors would spend most of their time there.
RuleCheckOptions options_for_check(const RepairProblem& problem, const RuleCheckOptions& given) {
  const TermStore& terms = problem.terms();
  const Claim& claim = problem.instances().front().claim;
  const auto is_symbolic = [&](TermId term) { return !terms.is_ground(term); };
  bool is_nonlinear = false;
  for_each_subterm(terms, std::array{claim.lhs, claim.rhs}, [&](TermId part) {
    const Terms arguments = terms.arguments(part);
    if (terms.op(part) == Op::Mul)
      is_nonlinear |= std::ranges::count_if(arguments, is_symbolic) > 1;
    if (info(terms.op(part)).is(kOpenAtZero)) is_nonlinear |= is_symbolic(arguments.back());
  });
  return {.seed = given.seed, .steps = is_nonlinear ? given.steps / kSharesOfSteps : given.steps};
}

/// All that depends on the instances of the problem.
struct Learning {
  Learning(const RepairProblem& problem, std::span<const std::vector<Value>> hints,
           const Examples& examples, const Budget& budget)
      : instance_count(problem.instances().size()),
        vocabulary(problem, hints),
        table(vocabulary, examples, budget),
        learner(vocabulary, table, budget) {}

  size_t instance_count;
  Vocabulary vocabulary;
  TruthTable table;
  Learner learner;
};

class ConditionSearch {
 public:
  ConditionSearch(RepairProblem& problem, OldCondition old, const RuleCheckOptions& options,
                  const Budget& budget)
      : problem_(problem),
        weakens_(old == OldCondition::Weaken),
        old_(joined(Op::And, problem.open_conjuncts())),
        options_(options_for_check(problem, options)),
        side_steps_(options.steps / kSharesOfSteps),
        budget_(budget),
        random_(options.seed),
        examples_(problem, options.seed, budget) {}

  std::optional<FoundCondition> run() {
    for (int round = 0; round < kMostRounds; ++round) {
      if (!learning_ || learning_->instance_count != problem_.instances().size()) start_learning();
      is_searching_ = round < kRoundsOfSearch;
      const Disjunction formula = learning_->learner.learn(is_searching_ ? Learner::Effort::Search
                                                                         : Learner::Effort::Choose);
      const bool has_news = formula.empty() ? look_for_positives() : put_to_test(formula);
      if (!has_news) break;
    }
    if (best_ && weakens_ && !goes_beyond_old(best_->condition)) return std::nullopt;
    return best_;
  }

 private:
  // The examples that the learner sees.

  bool is_narrowest(const Example& example) const {
    return problem_.instances()[example.instance].is_narrowest;
  }

  /// Whether the condition should take an example. At the narrowest widths, many rules hold by
  /// accident, and no reader wants a disjunct for that.
  bool is_wanted(size_t index) const {
    const Example& example = examples_[index];
    return example.holds && (example.is_required || !ignores_narrowest_ || !is_narrowest(example));
  }

  void start_learning() {
    examples_.explore();
    if (weakens_ && problem_.is_about_subjects(old_)) {
      const std::vector<bool> meets = examples_.meeting(old_);
      for (size_t i = 0; i < meets.size(); ++i) {
        if (meets[i] && examples_[i].holds) examples_.require(i);
      }
    }
    ignores_narrowest_ = !examples_where([&](size_t i) {
                            return examples_[i].holds && !is_narrowest(examples_[i]);
                          }).empty();
    learning_ = std::make_unique<Learning>(problem_, hints(), examples_, budget_);

    // Required examples weigh so much that they would crowd out the others.
    const auto is_required = [&](size_t i) {
      return examples_[i].holds && examples_[i].is_required;
    };
    teach(kFirstPositives / 2, is_required);
    teach(kFirstPositives, [&](size_t i) { return is_wanted(i) && !is_required(i); });
    teach(kFirstNegatives, [&](size_t i) { return !examples_[i].holds; });
  }

  /// Values that the rule does not mention and yet singles out: those of a subject that has only
  /// one or two wherever the rule holds, and the extremes of a lone number.
  std::vector<std::vector<Value>> hints() const {
    std::vector<std::vector<Value>> hints(problem_.subjects().size());
    const bool are_all_variables = problem_.instances()[0].subjects.size() == hints.size();
    if (!problem_.has_one_instance() || !are_all_variables) return hints;

    for (size_t subject = 0; subject < hints.size(); ++subject) {
      const Sort sort = problem_.terms().sort(problem_.instances()[0].subjects[subject]);
      if (!sort.is_numeric() && !sort.is(SortKind::BitVec)) continue;
      std::set<Rational> seen;
      for (size_t i = 0; i < examples_.size(); ++i) {
        if (examples_[i].holds) seen.insert(examples_[i].values[subject].number());
      }
      if (seen.empty() || (seen.size() > 2 && (hints.size() > 1 || is_scalable(sort)))) continue;
      hints[subject] = {Value::of_number(sort, *seen.begin()),
                        Value::of_number(sort, *seen.rbegin())};
    }
    return hints;
  }

  /// Whether `sort` is that of all the rule's bit-vectors. A bound that is learnt at this width
  /// would then not carry over to another, where one in terms of the width does.
  bool is_scalable(Sort sort) const {
    const Equation sides = problem_.instances()[0].claim.sides();
    return sort.is(SortKind::BitVec) && widths_in(problem_.terms(), sides).size() == 1;
  }

  template <class Test>
  std::vector<size_t> examples_where(const Test& test) const {
    std::vector<size_t> found;
    for (size_t i = 0; i < examples_.size(); ++i) {
      if (test(i)) found.push_back(i);
    }
    return found;
  }

  /// Adds up to `most` new examples that pass `test` to the table, and tells if there were any.
  /// Typical examples are the likelier to be chosen.
  template <class Test>
  bool teach(size_t most, const Test& test) {
    std::vector<std::pair<double, size_t>> drawn;
    for (const size_t i : examples_where(test)) {
      if (learning_->table.has(i)) continue;
      const double bias = examples_[i].holds ? std::sqrt(typicality(examples_[i].values)) : 1;
      drawn.emplace_back(static_cast<double>(random_.word()) / bias, i);
    }
    std::ranges::sort(drawn);
    drawn.resize(std::min(drawn.size(), most));

    std::vector<size_t> chosen;
    for (const auto& [key, example] : drawn) {
      examples_.confirm(example);
      chosen.push_back(example);
    }
    learning_->table.add(chosen);
    return !chosen.empty();
  }

  /// Shows the learner the examples on which `condition` is wrong, and tells if there were any. The
  /// positive ones matter only if it has done all it was asked.
  bool teach_mistakes(const Pattern& condition) {
    const std::vector<bool> meets = examples_.meeting(condition);
    const auto is_missed = [&](size_t i) { return is_wanted(i) && !meets[i]; };
    const std::vector<size_t> doubted = examples_where(is_missed);
    if (doubted.size() <= kFirstPositives) {
      for (const size_t example : doubted) examples_.confirm(example);
    }
    const std::vector<size_t> missed = examples_where(is_missed);
    const bool is_content =
        std::ranges::none_of(missed, [&](size_t i) { return learning_->table.has(i); });
    misses_positives_ = !missed.empty();

    bool has_news =
        teach(kExamplesPerRound, [&](size_t i) { return meets[i] && !examples_[i].holds; });
    if (!is_searching_) return has_news;
    has_news |= teach(kExamplesPerRound / 2, [&](size_t i) {
      return is_missed(i) && (is_content || examples_[i].is_required);
    });
    return has_news;
  }

  /// Teaches examples that the prover found, with others around them.
  bool teach_region(std::span<const size_t> found, const Pattern& region) {
    if (learning_->instance_count != problem_.instances().size()) return true;
    const size_t known = examples_.size();
    examples_.probe(region, found);
    const bool has_news =
        teach(found.size(), [&](size_t i) { return std::ranges::count(found, i) > 0; });
    const bool label = examples_[found[0]].holds;
    teach(kExamplesPerRound / 2,
          [&](size_t i) { return i >= known && examples_[i].holds == label; });
    return has_news;
  }

  // The tests of a condition. Each function tells whether another round could do better.

  /// Sampling can miss a thin region, and then the solver may find a tuple in it.
  bool look_for_positives() {
    if (!problem_.has_one_instance()) return false;
    if (!examples_where([&](size_t i) { return examples_[i].holds; }).empty()) return false;
    const WeakestVerdict verdict =
        check_weakest(problem_, examples_, Pattern::constant(false), side_steps_, budget_);
    if (verdict.missed.empty()) return false;
    examples_.probe(Pattern::constant(true), verdict.missed);
    learning_.reset();
    return true;
  }

  /// A disjunct that rests on few examples is the likeliest to be wrong, so each gets the same
  /// number of new tuples, in the region that only it takes.
  void probe_disjuncts(const Disjunction& formula) {
    for (const Conjunction& conjunction : formula) {
      Disjunction others = formula;
      std::erase(others, conjunction);
      const Pattern region =
          joined(Op::And, {learning_->vocabulary.pattern_of({conjunction}),
                           negation_of(learning_->vocabulary.pattern_of(others))});
      const std::vector<bool> meets = examples_.meeting(region);
      examples_.probe(region, examples_where([&](size_t i) { return meets[i]; }));
    }
  }

  bool put_to_test(const Disjunction& formula) {
    const Pattern condition = learning_->vocabulary.pattern_of(formula);
    if (teach_mistakes(condition)) return true;
    if (best_ && best_->condition == condition) return false;
    probe_disjuncts(formula);
    if (teach_mistakes(condition)) return true;
    if (only_repeats_rule(condition)) return false;

    const Examination examined =
        examine_rule(problem_.terms(), problem_.with_condition(condition), options_, budget_);
    if (examined.refuted) {
      const std::optional<SplitPoint> point = problem_.locate(*examined.refuted, examined.point);
      return point && teach_region(std::array{examples_.add_counterexample(*point)}, condition);
    }
    if (examined.finding.verdict == RuleVerdict::Vacuous) return false;

    FoundCondition found{condition, examined.finding.verdict == RuleVerdict::Proved};
    if (weakens_) {
      const Implication implication = check_old_implies(condition);
      if (implication.required) return teach_region(std::array{*implication.required}, old_);
      if (implication.fails) return false;
      found.is_proved &= implication.is_proved;
    }
    best_ = found;
    return test_weakest();
  }

  /// If all parameters are subjects, the weakest condition means the same as the equation. It is
  /// worth having if it is shorter, or if it gets rid of operators such as a division.
  bool only_repeats_rule(const Pattern& condition) const {
    const RewriteRule& rule = problem_.rule();
    if (restates(rule, condition)) return true;
    const bool is_equivalent = !misses_positives_ && problem_.is_about_subjects(rule.lhs) &&
                               problem_.is_about_subjects(rule.rhs);
    if (!is_equivalent || count_symbols(condition) < symbols_of_equation(rule)) return false;
    return reads_like_condition(rule) || (decides_formula(rule) && problem_.has_one_instance());
  }

  bool test_weakest() {
    if (problem_.bare_rule().condition) return false;
    best_->is_weakest = best_->condition == Pattern::constant(true);
    if (best_->is_weakest || misses_positives_ || !problem_.has_one_instance()) return false;

    const WeakestVerdict verdict =
        check_weakest(problem_, examples_, best_->condition, side_steps_, budget_);
    best_->is_weakest = verdict.is_weakest;
    if (verdict.missed.empty() || !is_searching_) return false;
    return teach_region(verdict.missed, negation_of(best_->condition));
  }

  // The new condition against the old one.

  struct Implication {
    bool fails = false;
    bool is_proved = true;
    /// An example that only the old condition takes.
    std::optional<size_t> required{};
  };

  Implication check_old_implies(const Pattern& condition) {
    TermStore& terms = problem_.terms();
    Instances instances = instances_of(terms, problem_.rule(), options_.seed);
    add_computed_instances(terms, problem_.rule(), options_.seed, budget_, instances);

    Implication result{.is_proved = instances.is_complete};
    for (Instance& instance : instances.all) {
      const std::optional<TermId> formula = problem_.build(condition, instance.bindings);
      if (!formula) return {.fails = true};
      instance.claim =
          make_claim(terms, {*formula, terms.constant(true)}, instance.claim.condition);
      const Verdict verdict =
          decide_for_repair(terms, instance.claim, side_steps_ / instances.all.size(), budget_);
      result.is_proved &= is_proved(verdict);
      if (!is_refuted(verdict)) continue;

      const std::optional<SplitPoint> point =
          problem_.locate(instance, std::get<Refuted>(verdict).counterexample);
      if (!point) return {.fails = true};
      const size_t example = examples_.add(point->instance, point->subjects);
      examples_.require(example);
      return {.fails = true, .required = example};
    }
    return result;
  }

  /// Whether some point meets `condition` and not the old condition.
  bool goes_beyond_old(const Pattern& condition) const {
    TermStore& terms = problem_.terms();
    return std::ranges::any_of(problem_.instances(), [&](const BareInstance& instance) {
      const std::optional<TermId> old = problem_.build(old_, instance.bindings);
      const std::optional<TermId> formula = problem_.build(condition, instance.bindings);
      if (!old || !formula) return false;
      const TermId both = terms.make(Op::And, {instance.claim.condition, *formula});
      const Claim implies_old = make_claim(terms, {*old, terms.constant(true)}, both);
      return is_refuted(decide_for_repair(terms, implies_old,
                                          side_steps_ / problem_.instances().size(), budget_));
    });
  }

  RepairProblem& problem_;
  bool weakens_;
  Pattern old_;  // The part of the old condition that is replaced.
  RuleCheckOptions options_;
  uint64_t side_steps_;  // For each question other than the check of the repaired rule.
  const Budget& budget_;
  Random random_;
  Examples examples_;
  std::unique_ptr<Learning> learning_;
  bool is_searching_ = true;
  bool ignores_narrowest_ = false;
  /// Whether the last condition was false at a positive example.
  bool misses_positives_ = false;
  std::optional<FoundCondition> best_;
};

}  // namespace

std::optional<FoundCondition> find_condition(RepairProblem& problem, OldCondition old,
                                             const RuleCheckOptions& options,
                                             const Budget& budget) {
  if (problem.instances().empty()) return std::nullopt;
  if (old == OldCondition::Weaken && problem.open_conjuncts().empty()) return std::nullopt;
  return ConditionSearch(problem, old, options, budget).run();
}

}  // namespace rulesmith::repair
