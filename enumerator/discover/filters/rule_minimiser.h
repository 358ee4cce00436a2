#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "enumerator/discover/filters/derive_filter.h"
#include "enumerator/discover/filters/known_rules.h"
#include "enumerator/prove/batch_prover.h"
#include "enumerator/terms/sampling/points.h"

namespace rulesmith {

/// Implements the option `Filters::derive`. It gathers the rules of one size, writes a right side
/// that equals a constant as that constant, and keeps the rules that DeriveFilter cannot derive
/// from the others.
class RuleMinimiser {
 public:
  /// `prover` and `known` may be null. Known rules only ever shorten the list.
  RuleMinimiser(const Grammar& grammar, TermStore& terms, const Points& points,
                const RewriterFactory& make_rewriter, BatchProver* prover, KnownRules* known,
                Workers& workers);

  void add(const Rule& rule);
  /// Returns the minimised list of the rules that were added since the last call. Throws Stopped.
  std::vector<Rule> finish_size();
  /// The rules added since the last `finish_size`, less the known rules, for a run that has no time
  /// left to minimise them.
  std::vector<Rule> unfinished() const;

  uint64_t nodes_made() const { return filter_.nodes_made(); }

 private:
  void note_if_known(const Rule& rule);
  std::vector<Rule> find_constants();
  std::optional<Value> guess_value(TermId term) const;
  std::vector<Rule> with_constants();
  void drop_rules_of_rewriter(std::vector<Rule>& rules) const;
  bool is_known(const Rule& rule) const { return known_pairs_.contains({rule.lhs, rule.rhs}); }

  const Grammar& grammar_;
  TermStore& terms_;
  const Points& points_;
  RewriterFactory make_rewriter_;
  BatchProver* prover_;
  KnownRules* known_;
  Workers& workers_;
  DeriveFilter filter_;
  DeriveFilter filter_with_known_;
  std::vector<Rule> gathered_;
  absl::flat_hash_set<Equation> known_pairs_;
  /// For each representative that has been a right side, the constant that it equals, or kNoTerm.
  absl::flat_hash_map<TermId, TermId> constants_;
};

}  // namespace rulesmith
