#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "rewrite-db/review/rule_reader.h"
#include "solver/rewriter/engine/rule_set.h"
#include "solver/rewriter/rewriter.h"

// Whether a rewriter covers a rule: it gives both sides the same normal form, or one step of the
// user's rules leads from one side to the other.
//
// A rule with symbolic constants is covered if all of its `literal_instances` are. A rewriter
// cannot be told to assume a condition on ordinary variables. So only a step of the user's rules
// covers such a rule, and the condition of that step must be among the rule's own conjuncts.

namespace rulesmith::db {

/// One equation that a rewriter must cover, in the two forms that the test needs.
struct CoverageQuery {
  /// The sides that are given to the rewriter, unless there is an `assumption`.
  Equation asked;
  /// The sides with defined functions inlined, which is the form that `--rules` are matched
  /// against.
  Equation unfolded;
  /// The unfolded condition under which the sides are equal, or kNoTerm.
  TermId assumption = kNoTerm;
  /// Whether the sides are those of a rule with literals for its symbolic constants.
  bool is_instance = false;
};

/// The queries that must all be covered for `rule` to be. It is a rule as written, in the direction
/// in which it was found. The result is empty if no literals are known that meet the condition.
std::vector<CoverageQuery> coverage_queries(TermStore& terms, const Rule& rule);

/// For each of `queries`, whether `base` with `rules` on top covers it. `rules` may be null.
std::vector<bool> coverage(TermStore& terms, std::span<const CoverageQuery> queries,
                           const RewriterFactory& base,
                           const std::shared_ptr<const RuleSet>& rules);

/// Whether `base` with `rules` on top covers each of `stored`, with its own variables and in the
/// direction in which it was found. Empty for a rule that has no queries. All must have the same
/// signature.
///
/// A rewriter's answer can depend on earlier questions. But if `base` has not been used before, and
/// there is just one rule, the question is the same in every run, whatever its grammar.
std::vector<std::optional<bool>> covers_each(std::vector<StoredRule> stored,
                                             const RewriterFactory& base,
                                             const std::shared_ptr<const RuleSet>& rules);

}  // namespace rulesmith::db
