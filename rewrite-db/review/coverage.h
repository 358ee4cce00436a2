#pragma once

#include <memory>
#include <span>
#include <vector>

#include "rewrite-db/review/rule_reader.h"
#include "solver/rewriter/engine/rule_set.h"
#include "solver/rewriter/rewriter.h"

// Whether a rewriter covers a rule: it gives both sides the same normal form, or one step of the
// user's rules leads from one side to the other.

namespace rulesmith::db {

/// The sides of a rule, in the two forms that the test for coverage needs.
struct CoverageQuery {
  /// The sides that are given to the rewriter.
  Equation asked;
  /// The sides with defined functions inlined, which is the form that `--rules` are matched
  /// against.
  Equation unfolded;
};

/// For each of `queries`, whether `base` with `rules` on top covers it. `rules` may be null.
std::vector<bool> coverage(TermStore& terms, std::span<const CoverageQuery> queries,
                           const RewriterFactory& base,
                           const std::shared_ptr<const RuleSet>& rules);

/// Whether `base` with `rules` on top covers `rule`, taken alone, with its own variables and in the
/// direction in which it was found. A rewriter's answer can depend on earlier questions, but if
/// `base` has not been used before, this question is the same in every run, whatever its grammar.
bool covers_alone(StoredRule rule, const RewriterFactory& base,
                  const std::shared_ptr<const RuleSet>& rules);

}  // namespace rulesmith::db
