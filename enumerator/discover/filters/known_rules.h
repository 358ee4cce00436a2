#pragma once

#include <cstdint>
#include <memory>
#include <utility>

#include <absl/container/flat_hash_set.h>

#include "enumerator/discover/filters/instance_finder.h"
#include "enumerator/discover/report/report.h"
#include "enumerator/prove/saturation/assumption.h"
#include "enumerator/terms/classes/bank.h"
#include "solver/rewriter/engine/rule_set.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

/// Tells whether a candidate rule follows from the equations that the user already has.
///
/// Rewriting with a few rules seldom gives one normal form to all terms that they make equal. So
/// this class searches outwards from both sides of a pair, applying the rules anywhere and in both
/// directions, until the two sides meet. The search is bounded, so it can miss a derivation.
class KnownRules {
 public:
  /// Tells whether an entry is known to equal the representative of its class.
  using IsSettled = absl::FunctionRef<bool(EntryId)>;

  /// Terms count as one if the rewriter gives them the same normal form.
  KnownRules(const Bank& bank, TermStore terms, std::shared_ptr<const RuleSet> equations,
             RewriterFactory make_rewriter);

  /// Whether the rules show that `members`, which are known to be equal, equal their
  /// representative.
  bool join_representative(Entries members, IsSettled is_settled);
  /// Whether the rules and the rewriter alone show that two terms of `terms` are equal.
  bool join(const TermStore& terms, TermId a, TermId b);
  /// The same for the sides of `rule`, where its condition holds. All points of `witnesses` meet
  /// that condition, and the conditions of known rules are judged on them.
  bool join_where(const TermStore& terms, const Rule& rule, const InputColumns& witnesses,
                  TermColumns& columns);

 private:
  class BidirectionalSearch;

  void renew_store_if_full();
  TermId to_rule_syntax(TermId term);

  const Bank& bank_;
  InstanceFinder finder_;
  const TermStore original_terms_;
  std::shared_ptr<const RuleSet> equations_;
  RewriterFactory make_rewriter_;
  TermStore terms_;
  std::unique_ptr<Rewriter> rewriter_;
  std::unique_ptr<Rewriter> condition_rewriter_;  // Decides the conditions of rules.
  absl::flat_hash_map<EntryId, TermId> operand_terms_;
  /// Pairs of a representative and the hash of a normal form that is known to equal it, by the
  /// known rules or by a reported one.
  absl::flat_hash_set<std::pair<EntryId, uint64_t>> joined_;
};

}  // namespace rulesmith
