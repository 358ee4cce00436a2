#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "enumerator/run/run_config.h"
#include "enumerator/run/warn.h"
#include "solver/rewriter/engine/rule_set.h"

namespace rulesmith {

/// The rules of the files that `--rules` names, indexed for their two uses.
struct UserRules {
  /// To rewrite with, from left to right.
  std::shared_ptr<RuleSet> directed = std::make_shared<RuleSet>();
  /// To tell what the user knows already, in both directions.
  std::shared_ptr<RuleSet> equations = std::make_shared<RuleSet>();
};

/// Reads `config.rule_files`, and warns of each rule that a rewriter cannot use. Rules without
/// sorts get `usual_sort`, unless `config` has a sort. Throws InputError, UsageError as
/// `make_rewriter` does, and RewriteLoop if `look_for_loops` finds a loop.
UserRules read_user_rules(const RewriterConfig& config, std::optional<Sort> usual_sort, Warn warn);

/// The semantics whose operators a grammar may use because of the languages of `config.rule_files`.
/// Throws InputError.
std::vector<std::string> semantics_of_rule_files(const RewriterConfig& config);

}  // namespace rulesmith
