#pragma once

#include "rewrite-db/review/rule_reader.h"
#include "solver/rewriter/engine/rule_set.h"
#include "solver/rewriter/rewriter.h"

// Whether a rewriter covers a rule, that is, makes its sides the same.

namespace rulesmith::db {

struct Equality {
  /// What the rewriter is asked.
  Sides asked;
  /// The same with no defined functions, which is what `--rules` are matched against.
  Sides unfolded;
};

/// For each of `equalities`, whether `base` with `rules` on top covers it. `rules` may be null.
std::vector<bool> coverage(TermStore& terms, std::span<const Equality> equalities,
                           const RewriterFactory& base,
                           const std::shared_ptr<const RuleSet>& rules);

/// Asks about this rule only, with its own variables and as it was found. So if `base` has not been
/// used before, the question is the same in every run, whatever its grammar.
bool covers_alone(StoredRule rule, const RewriterFactory& base,
                  const std::shared_ptr<const RuleSet>& rules);

}  // namespace rulesmith::db
