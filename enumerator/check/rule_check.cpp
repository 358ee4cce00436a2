#include "enumerator/check/rule_check.h"

#include <fmt/core.h>
#include <fmt/format.h>

#include "enumerator/check/instances.h"
#include "enumerator/check/point_search.h"
#include "enumerator/check/solver_verdict.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/rules/rare.h"

namespace rulesmith {
namespace {

/// Most faults show at once, and most sound rules are proved sooner than they are tested at length.
constexpr size_t kFirstPoints = 256;
constexpr size_t kPointsPerRule = 100'000;
/// The instances only get harder, so the solver is not asked after this many that it gave up on.
constexpr int kMostGivenUp = 3;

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
std::string sum_up(std::span<const Instance* const> instances) {
  Instance all{};
  for (const Instance* instance : instances) {
    all.widths.insert(instance->widths.begin(), instance->widths.end());
    all.sorts.insert(instance->sorts.begin(), instance->sorts.end());
    all.lengths.insert(instance->lengths.begin(), instance->lengths.end());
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
      : options_(options),
        budget_(budget),
        finding_(finding),
        instances_(instances_of(terms_, rule, options.seed)) {}

  void run() {
    finding_.is_cached = !instances_.all.empty();
    for (const Instance& instance : instances_.all) {
      budget_.check();
      const std::optional<Point> counterexample = check(instance);
      if (counterexample) return refute(instance, *counterexample);
    }
    conclude();
  }

 private:
  std::optional<Point> check(const Instance& instance) {
    const std::string key =
        options_.cache != nullptr ? ProofCache::key(terms_, instance.claim) : "";
    if (options_.cache != nullptr && options_.cache->contains(key)) {
      proved_.push_back(&instance);
      return std::nullopt;
    }
    finding_.is_cached = false;
    Trial trial(terms_, instance.claim);
    PointSearch search(trial, mix(options_.seed, terms_.hash(instance.claim.lhs)));
    if (std::optional<Point> point = search.search(kFirstPoints)) return point;
    Point model;
    const TermId differ = terms_.make(Op::Distinct, {instance.claim.lhs, instance.claim.rhs});
    const Answer refutable = search.is_exhausted()
                                 ? Answer::Unsat
                                 : ask({instance.claim.condition, differ}, trial, model);
    if (refutable == Answer::Sat) return model;
    if (refutable == Answer::Unknown) {
      if (std::optional<Point> point = search.search(points_for(instance))) return point;
    }
    const bool is_proved = refutable == Answer::Unsat || search.is_exhausted();
    Answer meetable = search.points_met() > 0 ? Answer::Sat : Answer::Unsat;
    if (search.points_met() == 0 && !search.is_exhausted())
      meetable = ask({instance.claim.condition}, trial, model);
    if (meetable == Answer::Unknown && is_proved) {
      search.search(points_for(instance));
      if (search.points_met() > 0) meetable = Answer::Sat;
    }
    if (meetable == Answer::Sat && search.points_met() == 0 &&
        trial.run(model) == Trial::Outcome::Refuted)
      return model;
    undecided_condition_ |= meetable == Answer::Unknown;
    if (meetable != Answer::Sat) return std::nullopt;
    (is_proved ? proved_ : tested_).push_back(&instance);
    points_ += is_proved ? 0 : std::max<size_t>(search.points_met(), 1);
    if (is_proved && options_.cache != nullptr) options_.cache->add(key);
    return std::nullopt;
  }

  /// To compare two regular expressions is to compare them on every string, and takes that long.
  size_t points_for(const Instance& instance) const {
    const bool is_regex = terms_.sort(instance.claim.lhs) == Sort::regex();
    return kPointsPerRule / instances_.all.size() / (is_regex ? 20 : 1);
  }

  Answer ask(std::initializer_list<TermId> formulas, const Trial& trial, Point& model) {
    if (given_up_ >= kMostGivenUp) return Answer::Unknown;
    const SolveLimits limits{options_.steps / std::min<size_t>(instances_.all.size(), 32),
                             [&] { return budget_.reason_to_stop().has_value(); }};
    const Answer answer = ask_solver(terms_, formulas, limits, trial, model);
    budget_.check();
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
      finding_.verdict = Verdict::Vacuous;
      finding_.detail = undecided_condition_ ? "no point was found that meets the condition"
                                             : "no instance meets the condition";
      if (instances_.all.empty()) finding_.detail = "no instance was found: " + instances_.obstacle;
    } else if (instances_.is_complete) {
      finding_.verdict = tested_.empty() ? Verdict::Proved : Verdict::Tested;
      if (!tested_.empty()) finding_.detail = fmt::format("holds on {} points", points_);
    } else {
      for (const Instance* instance : proved_) finding_.proved_on.push_back(instance->description);
      for (const Instance* instance : tested_) finding_.tested_on.push_back(instance->description);
      if (!proved_.empty()) finding_.detail = "proved on " + sum_up(proved_);
      if (!tested_.empty()) {
        finding_.detail += fmt::format("{}holds on {} points of {}", proved_.empty() ? "" : "; ",
                                       points_, sum_up(tested_));
      }
    }
  }

  const RuleCheckOptions& options_;
  const Budget& budget_;
  Finding& finding_;
  TermStore terms_;
  Instances instances_;
  std::vector<const Instance*> proved_;
  std::vector<const Instance*> tested_;
  size_t points_ = 0;
  int given_up_ = 0;
  bool undecided_condition_ = false;
};

}  // namespace

Finding check_rule(const RewriteRule& rule, const RuleCheckOptions& options, const Budget& budget) {
  Finding finding{rule.name, rule.file, rule.line};
  if (!rule.unsupported.empty()) {
    finding.verdict = Verdict::Unsupported;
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
  report.unfinished_rules += rules.size();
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
