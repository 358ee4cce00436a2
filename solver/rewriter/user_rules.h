#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "solver/rewriter/engine/rule_set.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

/// Rules that rewrite some term for ever. The message names them and the term.
class RewriteLoop : public std::runtime_error {
 public:
  RewriteLoop(const std::string& message, std::vector<std::string> rules)
      : std::runtime_error(message), rules_(std::move(rules)) {}
  /// The names of the rules in the cycle.
  const std::vector<std::string>& rules() const { return rules_; }

 private:
  std::vector<std::string> rules_;
};

/// A rewriter that takes turns between `rules` and `base` until neither changes the term, and
/// throws RewriteLoop if that does not end. The rules come first, and see a term both as it is
/// written and as it is rewritten. If `base` is another process, they see only its answers.
/// `rules` may be null.
RewriterFactory with_rules(RewriterFactory base, std::shared_ptr<const RuleSet> rules);

}  // namespace rulesmith
