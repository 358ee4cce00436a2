#include "enumerator/check/rule_check.h"

#include <fmt/core.h>
#include <fmt/format.h>

#include "enumerator/check/instances/instances.h"
#include "enumerator/prove/search/point_search.h"
#include "enumerator/prove/solvers/solver_verdict.h"
#include "solver/formats/rare/rare.h"
#include "solver/syntax/printer.h"

namespace rulesmith {
namespace {

/// Most faults show at once, and most sound rules are proved sooner than they are tested at length.
constexpr size_t kFirstPoints = 256;
constexpr size_t kPointsPerRule = 100'000;
/// The instances only get harder, so the solver is not asked after this many that it gave up on.
constexpr int kMostGivenUp = 3;

/// What the instances of one origin may cost.
struct Allowance {
  size_t first_points;
  /// They share this fraction of the rule's points, and of its steps.
  uint64_t divisor;
  /// Larger ones are only tested.
  Extent most_for_solver;
};

/// A rule's landmarks give many instances that are seldom wrong, so they get the least.
Allowance allowance_for(Origin origin) {
  switch (origin) {
    case Origin::Drawn: return {kFirstPoints, 1, {UINT32_MAX, UINT32_MAX}};
    case Origin::Boundary: return {kFirstPoints, 1, {8192, 256}};
    case Origin::Landmark: break;
  }
  return {kFirstPoints / 4, 16, {1024, 64}};
}

std::string ranges(const std::set<uint32_t>& numbers) {
  std::string text;
  for (const uint32_t number : numbers) {
    if (!numbers.contains(number - 1)) {
      text += fmt::format("{}{}", text.empty() ? "" : ", ", number);
    } else if (!numbers.contains(number + 1)) {
      text += fmt::format("-{}", number);
    }
  }
  return text;
}

/// As in "12 instances (widths 1-8, 16; lists of 0-3)".
std::string sum_up(std::span<const Instance> instances) {
  Instance all{};
  for (const Instance& instance : instances) {
    all.widths.insert(instance.widths.begin(), instance.widths.end());
    all.sorts.insert(instance.sorts.begin(), instance.sorts.end());
    all.lengths.insert(instance.lengths.begin(), instance.lengths.end());
  }
  std::vector<std::string> parts;
  if (!all.sorts.empty()) parts.push_back(fmt::format("{}", fmt::join(all.sorts, ", ")));
  if (!all.widths.empty()) parts.push_back("widths " + ranges(all.widths));
  if (!all.lengths.empty()) parts.push_back("lists of " + ranges(all.lengths));
  const std::string count =
      fmt::format("{} instance{}", instances.size(), instances.size() == 1 ? "" : "s");
  return parts.empty() ? count : fmt::format("{} ({})", count, fmt::join(parts, "; "));
}

class RuleCheck {
 public:
  RuleCheck(const RewriteRule& rule, const RuleCheckOptions& options, const Budget& budget,
            Finding& finding)
      : rule_(rule),
        options_(options),
        budget_(budget),
        finding_(finding),
        instances_(instances_of(terms_, rule, options.seed)) {}

  /// Most faults show in the drawn instances, which saves the planning.
  void run() {
    finding_.is_cached = true;
    if (is_refuted_from(0)) return;
    const size_t drawn = instances_.all.size();
    add_planned_instances(terms_, rule_, options_.seed, budget_, instances_);
    if (is_refuted_from(drawn)) return;
    finding_.is_cached &= !instances_.all.empty();
    conclude();
  }

 private:
  bool is_refuted_from(size_t first) {
    shares_ = instances_.all.size();
    for (size_t i = first; i < instances_.all.size(); ++i) {
      budget_.check();
      const Instance& instance = instances_.all[i];
      if (i > 0 && instances_.all[i - 1].origin != instance.origin) begin_origin();
      const std::optional<Point> counterexample = check(instance);
      if (!counterexample) continue;
      refute(instance, *counterexample);
      return true;
    }
    return false;
  }

  /// A solver that has given up on smaller instances gets just one try at the next kind.
  void begin_origin() {
    given_up_ = std::min(given_up_, kMostGivenUp - 1);
    steps_taken_ = 0;
  }

  std::optional<Point> check(const Instance& instance) {
    const std::string key =
        options_.cache != nullptr ? ProofCache::key(terms_, instance.claim) : "";
    if (options_.cache != nullptr && options_.cache->contains(key)) {
      proved_.push_back(instance);
      return std::nullopt;
    }
    finding_.is_cached = false;
    Trial trial(terms_, instance.claim);
    PointSearch search(trial, mix(options_.seed, terms_.hash(instance.claim.lhs)));
    if (std::optional<Point> point = search.search(allowance_for(instance.origin).first_points))
      return point;
    // The solver has all the steps of the rule for a lone instance, and can take long over them.
    if (shares_ == 1) {
      if (std::optional<Point> point = search.search_far(kFirstPoints / 2)) return point;
    }
    Point model;
    const TermId differ = terms_.make(Op::Distinct, {instance.claim.lhs, instance.claim.rhs});
    const Answer refutable = search.is_exhausted()
                                 ? Answer::Unsat
                                 : ask(instance, {instance.claim.condition, differ}, trial, model);
    if (refutable == Answer::Sat) return model;
    if (refutable == Answer::Unknown) {
      if (std::optional<Point> point = search.search(points_for(instance))) return point;
    }
    const bool is_proved = refutable == Answer::Unsat || search.is_exhausted();
    Answer meetable = search.points_met() > 0 ? Answer::Sat : Answer::Unsat;
    if (search.points_met() == 0 && !search.is_exhausted())
      meetable = ask(instance, {instance.claim.condition}, trial, model);
    if (meetable == Answer::Unknown && is_proved) search.search(points_for(instance));
    if (meetable == Answer::Sat && search.points_met() == 0) {
      if (trial.run(model, Trial::Effort::Bounded) == Trial::Outcome::Refuted) return model;
      search.move_to(model);
    }
    if (is_proved ? meetable == Answer::Unknown : meetable != Answer::Unsat) {
      if (std::optional<Point> point = search.search_far(far_points_for(instance))) return point;
    }
    if (search.points_met() > 0) meetable = Answer::Sat;
    undecided_condition_ |= meetable == Answer::Unknown;
    if (meetable != Answer::Sat) return std::nullopt;
    (is_proved ? proved_ : tested_).push_back(instance);
    points_ += is_proved ? 0 : std::max<size_t>(search.points_met(), 1);
    if (is_proved && options_.cache != nullptr) options_.cache->add(key);
    return std::nullopt;
  }

  /// To compare two regular expressions is to compare them on every string, and takes that long.
  size_t points_for(const Instance& instance) const {
    const bool is_regex = terms_.sort(instance.claim.lhs) == Sort::regex();
    return kPointsPerRule / allowance_for(instance.origin).divisor / shares_ / (is_regex ? 20 : 1);
  }

  size_t far_points_for(const Instance& instance) const {
    return std::max(points_for(instance) / 8, allowance_for(instance.origin).first_points / 2);
  }

  Answer ask(const Instance& instance, std::initializer_list<TermId> formulas, const Trial& trial,
             Point& model) {
    const Allowance allowance = allowance_for(instance.origin);
    const Extent extent = extent_of(terms_, instance.claim);
    if (given_up_ >= kMostGivenUp || extent.width > allowance.most_for_solver.width ||
        extent.count > allowance.most_for_solver.count ||
        (instance.origin != Origin::Drawn && steps_taken_ > options_.steps / allowance.divisor))
      return Answer::Unknown;
    // The budget does not look at the memory each time, so its reason has to be kept.
    std::optional<StopReason> reason;
    const auto should_stop = [&] {
      if (!reason) reason = budget_.reason_to_stop();
      return reason.has_value();
    };
    const SolveLimits limits{options_.steps / std::min<size_t>(shares_, 32), should_stop};
    const Answer answer = ask_solver(terms_, formulas, limits, trial, model, steps_taken_);
    if (should_stop()) throw Stopped(*reason);
    given_up_ += answer == Answer::Unknown ? 1 : 0;
    return answer;
  }

  void refute(const Instance& instance, const Point& point) {
    record_fault(terms_, instance.claim, point, finding_);
    finding_.detail = instance.description;
    for (const auto& [name, number] : instance.numbers) {
      finding_.counterexample->entries.push_back({quote_symbol(name), "Int", to_smtlib(number)});
    }
  }

  void conclude() {
    if (proved_.empty() && tested_.empty()) {
      finding_.verdict = RuleVerdict::Vacuous;
      finding_.detail = undecided_condition_ ? "no point was found that meets the condition"
                                             : "no instance meets the condition";
      if (instances_.all.empty()) finding_.detail = "no instance was found: " + instances_.obstacle;
    } else if (instances_.is_complete) {
      finding_.verdict = tested_.empty() ? RuleVerdict::Proved : RuleVerdict::Tested;
      if (!tested_.empty()) finding_.detail = fmt::format("holds on {} points", points_);
    } else {
      for (const Instance& instance : proved_) finding_.proved_on.push_back(instance.description);
      for (const Instance& instance : tested_) finding_.tested_on.push_back(instance.description);
      if (!proved_.empty()) finding_.detail = "proved on " + sum_up(proved_);
      if (!tested_.empty()) {
        finding_.detail += fmt::format("{}holds on {} points of {}", proved_.empty() ? "" : "; ",
                                       points_, sum_up(tested_));
      }
    }
  }

  const RewriteRule& rule_;
  const RuleCheckOptions& options_;
  const Budget& budget_;
  Finding& finding_;
  TermStore terms_;
  Instances instances_;
  std::vector<Instance> proved_;
  std::vector<Instance> tested_;
  size_t points_ = 0;
  /// Among how many instances the points and steps are shared.
  size_t shares_ = 1;
  /// By the solver, on the instances of the present origin.
  int given_up_ = 0;
  uint64_t steps_taken_ = 0;
  bool undecided_condition_ = false;
};

}  // namespace

Finding check_rule(const RewriteRule& rule, const RuleCheckOptions& options, const Budget& budget) {
  Finding finding{rule.name, rule.file, rule.line};
  if (!rule.unsupported.empty()) {
    finding.verdict = RuleVerdict::Unsupported;
    finding.detail = rule.unsupported;
    finding.id = stable_hash(rule.unsupported);
    return finding;
  }
  RewriteRule nameless = rule;
  nameless.name.clear();
  finding.id = stable_hash(to_rare(nameless));
  finding.lhs = to_rare(rule, rule.lhs);
  finding.rhs = to_rare(rule, rule.rhs);
  if (rule.condition) finding.condition = to_rare(rule, *rule.condition);
  RuleCheck(rule, options, budget, finding).run();
  return finding;
}

void check_rules(std::span<const RewriteRule> rules, const RuleCheckOptions& options,
                 Workers& workers, CheckReport& report) {
  const Budget& budget = workers.budget();
  auto deferred = budget.defer_cut_off();
  const ptrdiff_t earlier = std::ssize(report.findings);
  report.unfinished_rules = rules.size();
  deferred.unlock();
  std::vector<size_t> finished;  // In order, as their findings are.
  workers.begin_phase(std::nullopt, 1);
  workers.run(rules.size(), 1, [&](size_t i, unsigned /*worker*/) {
    Finding finding = check_rule(rules[i], options, budget);
    const auto adding = budget.defer_cut_off();
    const auto place = finished.insert(std::ranges::upper_bound(finished, i), i);
    report.findings.insert(report.findings.begin() + earlier + (place - finished.begin()),
                           std::move(finding));
    ++report.checked;
    --report.unfinished_rules;
  });
}

}  // namespace rulesmith
