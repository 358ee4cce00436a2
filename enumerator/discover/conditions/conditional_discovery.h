#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "enumerator/discover/conditions/candidate_form.h"
#include "enumerator/discover/conditions/conditional_classes.h"
#include "enumerator/discover/discovery.h"
#include "enumerator/discover/filters/derive_filter.h"
#include "enumerator/discover/filters/known_rules.h"
#include "enumerator/prove/search/small_domains.h"

namespace rulesmith {

/// Whether a rule with `constants` might replace the plain `rule`, since its left side has a
/// literal of the sort of one of them.
bool may_be_instance(const TermStore& terms, const Rule& rule, Terms constants);

/// Finds the rules that have a condition or a symbolic constant, one size after another, beside the
/// search for plain rules. It works in a store of its own, since it builds far more terms than it
/// reports.
class ConditionalDiscovery {
 public:
  /// `options` has a vocabulary, whose terms are in `terms`, the store of the run. `known` may be
  /// null. Throws Stopped.
  ConditionalDiscovery(const Grammar& grammar, TermStore& terms, const DiscoveryOptions& options,
                       KnownRules* known, Workers& workers);

  /// Takes note of a plain rule, from which conditional ones may follow. Returns whether it is held
  /// back: a rule with symbolic constants may replace it, and if not, `grow` returns it.
  bool take_plain(const Rule& rule);
  /// The plain rules that are held back, for a run that is stopped.
  std::span<const Rule> held_back() const { return held_back_; }

  /// Returns the rules for the terms of `goals`, which make up one size. Throws Stopped.
  std::vector<Rule> grow(std::span<const Goal> goals);

  /// Whether larger sizes have no more terms.
  bool exhausted() const { return sides_.bank().exhausted(); }
  /// An estimate, in nanoseconds, of the time to classify the terms of `goals`.
  double expected_work(std::span<const Goal> goals) const;
  /// The work of filtering and proving so far, in nodes of e-graphs and in steps of the solver.
  uint64_t nodes_made() const { return filter_.nodes_made(); }
  uint64_t steps_taken() const { return steps_taken_; }

 private:
  std::vector<Rule> candidates_for(std::span<const Goal> goals);
  std::vector<bool> judge(std::span<Rule> rules);
  void note_performed(std::span<const Rule> rules);
  bool is_known(const Rule& rule);

  const DiscoveryOptions& options_;
  TermStore& run_terms_;
  const TermStore initial_terms_;  // Without the terms of the search, and so quick to copy.
  TermStore terms_;
  KnownRules* known_;
  Workers& workers_;
  Grammar grammar_;  // With the symbolic constants.
  PointPool pool_;
  std::vector<TermColumns> columns_;  // For each worker.
  DeriveFilter filter_;
  std::vector<Predicate> predicates_;
  SideTable sides_;
  ConditionalClasses classes_;
  CandidateForm form_;
  SmallDomains domains_;
  std::optional<Strategy> strategy_;  // None if nothing is to be proved.
  uint64_t steps_taken_ = 0;

  std::vector<Rule> premises_;   // Plain rules that the filter has yet to be given, in `terms_`.
  std::vector<Rule> held_back_;  // In `run_terms_`.
  /// The sides and conditions of the rules that the rewriter performs on every instance tried.
  absl::flat_hash_set<TermList> performed_;
};

}  // namespace rulesmith
