#pragma once

#include <vector>

#include <absl/container/flat_hash_set.h>

#include "enumerator/improve/appraiser.h"
#include "enumerator/improve/judge.h"
#include "solver/rewriter/engine/rule_set.h"

namespace rulesmith::improve {

struct Selected {
  /// Each has its `merit`, whose variants are its reorderings. The most general come first.
  std::vector<Rule> rules;
  /// The left sides of the candidates that these rules make cheaper.
  absl::flat_hash_set<TermId> improved;
};

/// Chooses rules such that each candidate is done at least as well by those rules, applied from
/// left to right, and the rewriter. The rules of `known`, which may be null, count as chosen.
/// Throws Stopped and RewriterFailure.
Selected select_rules(std::vector<Candidate> candidates, Appraiser& appraiser, Judge& judge,
                      const RuleSet* known, const Budget& budget);

}  // namespace rulesmith::improve
