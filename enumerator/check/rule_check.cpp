#include "enumerator/check/rule_check.h"

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <fmt/format.h>

#include "enumerator/check/generic/generic_proof.h"
#include "enumerator/check/generic/vacuity.h"
#include "enumerator/check/instances/instances.h"
#include "enumerator/prove/decide.h"
#include "enumerator/prove/strategies.h"
#include "solver/formats/rare/rare.h"
#include "solver/syntax/printer.h"

// A rule stands for many claims, one for each choice of sorts, indices and list lengths. It is
// first tried to prove them all at once. Failing that, this file has `decide` try a selection of
// them, shares the rule's budget out, and sums up the verdicts.

namespace rulesmith {
namespace {

/// The points that an instance is tried on before the solver is asked. Few are needed, since most
/// faults show at once, and most sound rules are proved sooner than they are tested at length.
constexpr size_t kFirstPoints = 256;
/// Later instances are larger, so the solver is no longer asked once it has failed on this many.
constexpr int kMostSolverFailures = 3;

/// What the instances of one origin may cost.
struct Allowance {
  size_t first_points;
  /// The instances share the rule's points divided by this. For a computed origin, the solver is
  /// also no longer asked once its instances have taken the rule's steps divided by this.
  uint64_t divisor;
  /// The solver is not asked about an instance that exceeds this extent.
  Extent most_for_solver;
};

Allowance allowance_for(Origin origin) {
  switch (origin) {
    case Origin::Drawn: return {kFirstPoints, 1, {UINT32_MAX, UINT32_MAX}};
    case Origin::Boundary: return {kFirstPoints, 1, {8192, 256}};
    // Instances at thresholds are many, and seldom wrong.
    case Origin::Threshold: return {kFirstPoints / 4, 16, {1024, 64}};
  }
  std::abort();
}

/// What a verdict that is not Refuted says of the condition.
ConditionStatus condition_in(const Verdict& verdict) {
  const Proved* proved = std::get_if<Proved>(&verdict);
  return proved != nullptr ? proved->condition : std::get<Undecided>(verdict).condition;
}

/// The check of one rule.
class RuleCheck {
 public:
  RuleCheck(TermStore& terms, const RewriteRule& rule, const RuleCheckOptions& options,
            const Budget& budget, Examination& result)
      : rule_(rule),
        options_(options),
        budget_(budget),
        result_(result),
        finding_(result.finding),
        terms_(terms) {}

  /// Most faults show in the instances that are drawn at random. Computed instances take a solver
  /// to find, so they are made only afterwards.
  void run() {
    finding_.is_cached = true;
    if (const std::optional<std::string> argument = find_in_cache(ProofCache::key(rule_))) {
      conclude_proved(*argument);
      return;
    }

    instances_ = instances_of(terms_, rule_, options_.seed);
    if (!instances_.is_complete) generic_ = prove_all_instances(rule_, generic_effort(), budget_);
    if (check_until_refuted(0)) return;

    if (!generic_.is_proved || !has_witness()) {
      const size_t drawn = instances_.all.size();
      add_computed_instances(terms_, rule_, options_.seed, budget_, instances_);
      if (check_until_refuted(drawn)) return;
    }
    finding_.is_cached &= !instances_.all.empty();
    conclude();
  }

 private:
  std::optional<std::string> find_in_cache(const std::string& key) const {
    return options_.cache != nullptr ? options_.cache->find(key) : std::nullopt;
  }

  /// Whether some instance is known to have a point that meets the condition.
  bool has_witness() const { return !proved_.empty() || !tested_.empty(); }

  /// Checks the instances from the index `first` on. At the first that is refuted, records the
  /// fault in the finding and returns true.
  bool check_until_refuted(size_t first) {
    for (size_t i = first; i < instances_.all.size(); ++i) {
      budget_.check();
      const Instance& instance = instances_.all[i];
      if (i > 0 && instances_.all[i - 1].origin != instance.origin) begin_origin();

      const std::optional<Point> counterexample =
          generic_.is_proved ? confirm(instance) : check(instance);
      if (!counterexample) continue;
      record_refutation(instance, *counterexample);
      return true;
    }
    return false;
  }

  /// A solver that has failed on the smaller instances gets one more try at the instances of a new
  /// origin.
  void begin_origin() {
    solver_failures_ = std::min(solver_failures_, kMostSolverFailures - 1);
    steps_taken_ = 0;
  }

  /// Returns a counterexample, or else notes whether the instance is proved, tested or vacuous.
  std::optional<Point> check(const Instance& instance) {
    ProofCache* const cache = options_.cache;
    const std::string key = cache != nullptr ? ProofCache::key(terms_, instance.claim) : "";
    if (std::optional<std::string> argument = find_in_cache(key)) {
      argument_ = std::move(*argument);
      proved_.push_back(instance);
      return std::nullopt;
    }
    finding_.is_cached = false;

    Verdict verdict = decide_claim(instance.claim, strategy_for_rules(effort_for(instance)));
    if (Refuted* refuted = std::get_if<Refuted>(&verdict))
      return std::move(refuted->counterexample);

    const Undecided* undecided = std::get_if<Undecided>(&verdict);
    ConditionStatus condition = condition_in(verdict);
    if (undecided == nullptr && condition == ConditionStatus::Unknown)
      condition = decide_condition(instance);
    has_undecided_condition_ |= condition == ConditionStatus::Unknown;
    if (condition != ConditionStatus::Satisfiable) return std::nullopt;

    if (undecided != nullptr) {
      tested_.push_back(instance);
      // The solver's model of the condition may have been the only point.
      points_ += std::max<size_t>(undecided->points_passed, 1);
    } else {
      proved_.push_back(instance);
      argument_ = fmt::format("by {}", describe(std::get<Proved>(verdict).method));
      if (cache != nullptr) cache->add(key, argument_);
    }
    return std::nullopt;
  }

  /// As `check`, once all instances are proved. One of them must still show that the rule is not
  /// vacuous. Each is also tried on a few points, which guards against a fault in the proof.
  std::optional<Point> confirm(const Instance& instance) {
    constexpr size_t kPointsAfterProof = 32;
    finding_.is_cached = false;
    Verdict verdict = decide_claim(instance.claim, strategy_for_testing(kPointsAfterProof));
    if (Refuted* refuted = std::get_if<Refuted>(&verdict))
      return std::move(refuted->counterexample);
    if (has_witness()) return std::nullopt;

    ConditionStatus condition = condition_in(verdict);
    if (condition == ConditionStatus::Unknown) condition = decide_condition(instance);
    has_undecided_condition_ |= condition == ConditionStatus::Unknown;
    if (condition == ConditionStatus::Satisfiable) proved_.push_back(instance);
    return std::nullopt;
  }

  /// A proof says nothing if no point meets the condition. Whether one does is a claim too: that
  /// true equals false wherever the condition holds.
  ConditionStatus decide_condition(const Instance& instance) {
    const Equation absurd{terms_.constant(true), terms_.constant(false)};
    const Claim never_holds = make_claim(terms_, absurd, instance.claim.condition);
    const Verdict verdict =
        decide_claim(never_holds, strategy_for_conditions(effort_for(instance)));
    if (is_undecided(verdict)) return ConditionStatus::Unknown;
    return is_refuted(verdict) ? ConditionStatus::Satisfiable : ConditionStatus::Unsatisfiable;
  }

  /// Calls `decide`, and keeps account of the solver's work. Each stage has a bound of its own.
  Verdict decide_claim(const Claim& claim, const Strategy& strategy) {
    ProofBudget budget{budget_, UINT64_MAX};
    Verdict verdict = decide(terms_, claim, strategy, budget);
    steps_taken_ += budget.steps_taken;
    solver_failures_ += budget.solver_failures;
    return verdict;
  }

  /// For each of the claims that together imply all instances.
  CheckEffort generic_effort() const {
    return {.seed = options_.seed,
            .first_points = kFirstPoints / 4,
            .steps = options_.steps / 8,
            .external = options_.external};
  }

  CheckEffort effort_for(const Instance& instance) const {
    // To compare two regular expressions is to compare them on every string, which is slow.
    constexpr size_t kCostOfRegexPoint = 20;
    // Few instances use up their steps, so each may have more than an even share.
    constexpr size_t kMostSharesOfSteps = 32;
    const Allowance allowance = allowance_for(instance.origin);
    const size_t shares = instances_.all.size();

    CheckEffort effort{.seed = options_.seed, .first_points = allowance.first_points};
    // The solver has all the steps of the rule for a lone instance, and can take long over them.
    if (shares == 1) effort.first_far_points = kFirstPoints / 2;
    if (may_ask_solver(instance))
      effort.steps = std::max<uint64_t>(options_.steps / std::min(shares, kMostSharesOfSteps), 1);
    // Each instance that the other solver cannot decide may cost its whole timeout.
    if (std::ssize(tested_) < kMostSolverFailures) effort.external = options_.external;

    effort.later_points = options_.points / allowance.divisor / shares;
    if (terms_.sort(instance.claim.lhs) == Sort::regex()) effort.later_points /= kCostOfRegexPoint;
    effort.later_far_points = std::max(effort.later_points / 8, allowance.first_points / 2);
    return effort;
  }

  bool may_ask_solver(const Instance& instance) const {
    if (solver_failures_ >= kMostSolverFailures) return false;

    const Allowance allowance = allowance_for(instance.origin);
    const Extent extent = extent_of(terms_, instance.claim);
    if (extent.width > allowance.most_for_solver.width) return false;
    if (extent.count > allowance.most_for_solver.count) return false;
    return instance.origin == Origin::Drawn || steps_taken_ <= options_.steps / allowance.divisor;
  }

  void record_refutation(const Instance& instance, const Point& point) {
    result_.refuted = instance;
    result_.point = record_fault(terms_, instance.claim, point, finding_);
    finding_.detail = instance.description;
    for (const auto& [name, number] : instance.numbers) {
      finding_.counterexample->entries.push_back({quote_symbol(name), "Int", to_smtlib(number)});
    }
  }

  void conclude() {
    if (!has_witness()) {
      conclude_vacuous();
    } else if (generic_.is_proved) {
      conclude_proved(generic_.text);
      if (options_.cache != nullptr) options_.cache->add(ProofCache::key(rule_), generic_.text);
    } else if (instances_.is_complete && tested_.empty()) {
      conclude_proved(argument_);
    } else {
      conclude_tested();
    }
  }

  void conclude_proved(const std::string& argument) {
    finding_.verdict = RuleVerdict::Proved;
    finding_.argument = argument;
    finding_.is_for_strings_only = has_sequences();
  }

  bool has_sequences() const {
    return std::ranges::any_of(rule_.parameters, [](const Parameter& parameter) {
      return parameter.sort.family == GradualSort::Family::Seq;
    });
  }

  void conclude_vacuous() {
    finding_.verdict = RuleVerdict::Vacuous;
    finding_.may_apply = has_undecided_condition_;
    finding_.detail = cause_of_vacuity(rule_, budget_);
    if (!finding_.detail.empty()) return;
    finding_.detail = has_undecided_condition_ ? "no point was found that meets the condition"
                                               : "no instance meets the condition";
    if (instances_.all.empty()) finding_.detail = "no instance was found: " + instances_.obstacle;
  }

  void conclude_tested() {
    finding_.verdict = RuleVerdict::Tested;
    finding_.has_undecided_instance =
        !tested_.empty() || has_undecided_condition_ || generic_.lacks_reals;
    if (instances_.is_complete) {
      finding_.detail = fmt::format("holds on {} points", points_);
      finding_.open = "all other points";
      return;
    }

    for (const Instance& instance : proved_) finding_.proved_on.push_back(instance.description);
    for (const Instance& instance : tested_) finding_.tested_on.push_back(instance.description);
    std::vector<std::string> done;
    std::vector<std::string> open;
    if (!proved_.empty()) done.push_back("proved on " + sum_up(proved_));
    if (!tested_.empty()) {
      done.push_back(fmt::format("holds on {} points of {}", points_, sum_up(tested_)));
      open.emplace_back("the other points of the tested instances");
    }
    if (has_undecided_condition_)
      open.emplace_back("instances of which no point met the condition");
    open.push_back(generic_.text);
    finding_.detail = fmt::format("{}", fmt::join(done, "; "));
    finding_.open = fmt::format("{}", fmt::join(open, ", and "));
  }

  const RewriteRule& rule_;
  const RuleCheckOptions& options_;
  const Budget& budget_;
  Examination& result_;
  Finding& finding_;
  TermStore& terms_;
  Instances instances_;
  GenericProof generic_;
  std::string argument_;  // How the last proved instance was proved.
  std::vector<Instance> proved_;
  std::vector<Instance> tested_;
  size_t points_ = 0;  // How many points the tested instances have passed.
  bool has_undecided_condition_ = false;

  int solver_failures_ = 0;
  uint64_t steps_taken_ = 0;  // The solver's steps on instances of the present origin.
};

}  // namespace

Examination examine_rule(TermStore& terms, const RewriteRule& rule, const RuleCheckOptions& options,
                         const Budget& budget) {
  Examination result{{rule.name, rule.file, rule.line}};
  Finding& finding = result.finding;
  if (!rule.unsupported.empty()) {
    finding.verdict = RuleVerdict::Unsupported;
    finding.detail = rule.unsupported;
    finding.id = stable_hash(rule.unsupported);
    return result;
  }
  RewriteRule nameless = rule;
  nameless.name.clear();
  finding.id = stable_hash(to_rare(nameless));
  finding.lhs = to_rare(rule, rule.lhs);
  finding.rhs = to_rare(rule, rule.rhs);
  if (rule.condition) finding.condition = to_rare(rule, *rule.condition);
  RuleCheck(terms, rule, options, budget, result).run();
  return result;
}

Finding check_rule(const RewriteRule& rule, const RuleCheckOptions& options, const Budget& budget) {
  TermStore terms;
  return examine_rule(terms, rule, options, budget).finding;
}

}  // namespace rulesmith
