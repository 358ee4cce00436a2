#pragma once

#include <absl/container/flat_hash_set.h>

#include "enumerator/terms/classes/bank.h"
#include "solver/rewriter/engine/rule_set.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

/// The filter by the equations that the user already has.
///
/// Rewriting with a few rules seldom joins all that they make equal. So this searches outwards from
/// both sides of a pair, applying the rules anywhere and in both directions, until the two meet.
class KnownRules {
 public:
  /// Tells whether an entry is known to equal the leader of its class.
  using IsSettled = absl::FunctionRef<bool(EntryId)>;

  /// Terms count as one if the rewriter gives them the same normal form.
  KnownRules(const Bank& bank, TermStore terms, std::shared_ptr<const RuleSet> equations,
             RewriterFactory make_rewriter);

  /// Whether the rules show that `members`, which are known to be equal, equal their leader.
  bool join_leader(Entries members, IsSettled is_settled);
  /// Whether the rules and the rewriter alone show that two terms of `terms` are equal.
  bool join(const TermStore& terms, TermId a, TermId b);

 private:
  class Search;

  void make_room();
  TermId as_in_rules(TermId term);
  EntryId locate(SymbolId symbol, TermId term) const;

  const Bank& bank_;
  const TermStore original_terms_;
  std::shared_ptr<const RuleSet> equations_;
  RewriterFactory make_rewriter_;
  TermStore terms_;
  std::unique_ptr<Rewriter> rewriter_;
  std::unique_ptr<Rewriter> judge_;  // Of conditions.
  absl::flat_hash_map<EntryId, TermId> parts_;
  /// The hashes of the normal forms that have been joined to a leader, by the rules or by a new
  /// one.
  absl::flat_hash_set<std::pair<EntryId, uint64_t>> joined_;
};

}  // namespace rulesmith
