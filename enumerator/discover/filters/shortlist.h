#pragma once

#include <absl/container/flat_hash_set.h>

#include "enumerator/discover/filters/derive_filter.h"
#include "enumerator/discover/filters/known_rules.h"
#include "enumerator/prove/prover.h"
#include "enumerator/terms/sampling/points.h"

namespace rulesmith {

/// All of the filter `derive`: it gathers the rules of a size, gives constant classes their
/// constants, and keeps the rules that the others do not imply.
class Shortlist {
 public:
  /// `prover` and `known` may be null. Known rules only ever shorten the list.
  Shortlist(const Grammar& grammar, TermStore& terms, const Points& points,
            const RewriterFactory& make_rewriter, Prover* prover, KnownRules* known,
            Workers& workers);

  void add(const Rule& rule);
  /// The short list for the rules since the last call. Throws Stopped.
  std::vector<Rule> finish_size();
  /// Those rules as they are, for a run that has no time left to choose.
  std::vector<Rule> unfinished() const;

  uint64_t nodes_made() const { return filter_.nodes_made(); }

 private:
  void note_if_known(const Rule& rule);
  std::vector<Rule> find_constants();
  std::optional<Value> guess_value(TermId term) const;
  std::vector<Rule> with_constants();
  void drop_what_the_rewriter_has(std::vector<Rule>& rules) const;
  bool is_known(const Rule& rule) const { return known_pairs_.contains({rule.lhs, rule.rhs}); }

  const Grammar& grammar_;
  TermStore& terms_;
  const Points& points_;
  RewriterFactory make_rewriter_;
  Prover* prover_;
  KnownRules* known_;
  Workers& workers_;
  DeriveFilter filter_;
  DeriveFilter filter_with_known_;
  std::vector<Rule> gathered_;
  absl::flat_hash_set<Equation> known_pairs_;
  /// For each leader that has been a right side, the constant that it equals, or kNoTerm.
  absl::flat_hash_map<TermId, TermId> constants_;
};

}  // namespace rulesmith
