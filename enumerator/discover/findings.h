#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "enumerator/discover/discovery.h"
#include "enumerator/discover/width_survey.h"
#include "enumerator/prove/batch_prover.h"
#include "enumerator/terms/grammar/grammar.h"
#include "solver/term/transform.h"

namespace rulesmith {

/// Collects the results of discovery in a report, and passes them on to the observer. It also holds
/// what outlasts an attempt that has to begin again: the points, the proofs and the proved rules.
class Findings {
 public:
  /// `terms` must have all variables of the run by now.
  Findings(const TermStore& terms, const DiscoveryOptions& options,
           const DiscoveryObserver& observer, Report& report)
      : terms_(terms), options_(options), observer_(observer), report_(report) {
    if (options.keeps_defined) scratch_ = terms;
  }

  Points points;
  std::optional<BatchProver> prover;
  std::optional<WidthSurvey> survey;

  /// Forgets the sizes and the undecided rules of the last attempt.
  void begin_attempt() {
    report_.sizes.clear();
    undecided_.clear();
    count_ = 0;
    for (const Rule& rule : report_.rules) from_earlier_attempts_.insert(rule.parts());
  }

  /// Records a rule, unless it is hidden or an earlier attempt has reported it. A rule that the
  /// prover left undecided is held back until `finish`.
  void add(Rule rule) {
    if (options_.keeps_defined && !turn_to_keep_defined(rule)) return;
    if (options_.is_hidden && options_.is_hidden(rule)) return;
    ++count_;
    if (from_earlier_attempts_.contains(rule.parts())) return;
    if (options_.proof && rule.status == Status::Tested) {
      undecided_.push_back(rule);
    } else {
      report_.rules.push_back(rule);
    }
  }
  /// The number of rules that this attempt has found.
  size_t count() const { return count_; }

  /// Gives the observer the rules that were recorded since the last call.
  void announce() {
    const size_t first = std::exchange(announced_, report_.rules.size());
    if (observer_.on_rules && first < announced_) {
      observer_.on_rules(std::span(report_.rules).subspan(first));
    }
  }

  /// Records a finished size, and tries its rules at other widths if that was asked for.
  void finish_size(const SizeSummary& summary) {
    report_.sizes.push_back(summary);
    const size_t first = std::exchange(surveyed_, report_.rules.size());
    if (survey) {
      report_.stopped_in_widths = true;  // This stays only if the survey is stopped.
      publish();
      survey->fill_in(std::span(report_.rules).subspan(first));
      report_.stopped_in_widths = false;
    }
    publish();
  }

  /// Ends the run: adds the undecided rules to the report, and publishes it.
  void finish() {
    report_.rules.insert(report_.rules.end(), undecided_.begin(), undecided_.end());
    announce();
    publish();
  }

 private:
  /// Whether `rule` is defined on the right wherever it is on the left. If that holds only the
  /// other way round, flips the rule where that is allowed.
  bool turn_to_keep_defined(Rule& rule) {
    const auto is_kept = [&] {
      return options_.keeps_defined(scratch_,
                                    claim_of(scratch_, copy_rule(terms_, rule, scratch_)));
    };
    if (is_kept()) return true;
    if (!may_flip(rule)) return false;
    std::swap(rule.lhs, rule.rhs);
    return is_kept();
  }

  /// Whether `rule` has no condition and no symbolic constant, and from right to left would neither
  /// make terms larger nor bring in a variable.
  bool may_flip(const Rule& rule) const {
    if (rule.is_conditional() || size_of(terms_, rule.rhs) < size_of(terms_, rule.lhs))
      return false;
    const std::vector<TermId> all = variables_of(terms_, rule.parts());
    const auto is_symbolic = [&](TermId variable) { return terms_.is_symbolic_constant(variable); };
    if (std::ranges::any_of(all, is_symbolic)) return false;
    const std::vector<TermId> on_the_right = variables_of(terms_, {&rule.rhs, 1});
    return on_the_right.size() == all.size();
  }

  void publish() {
    report_.points = points.size();
    report_.exhaustive = points.exhaustive;
    if (observer_.on_report) observer_.on_report(report_);
  }

  const TermStore& terms_;
  /// For `keeps_defined`, whose terms would change the ids in the run's own store.
  TermStore scratch_;
  const DiscoveryOptions& options_;
  const DiscoveryObserver& observer_;
  Report& report_;
  std::vector<Rule> undecided_;
  absl::flat_hash_set<TermList> from_earlier_attempts_;
  size_t count_ = 0;
  size_t announced_ = 0;  // How many rules of the report the observer has been given.
  size_t surveyed_ = 0;   // How many the survey of widths has been given.
};

}  // namespace rulesmith
