#include "solver/rewriter/builtin_rules.h"

#include "solver/syntax/rules/rare.h"

namespace rulesmith {
namespace {

constexpr auto kFiles = std::to_array<std::pair<const char*, std::string_view>>({
#include <embedded/rules.inc>
});

}  // namespace

const std::vector<RewriteRule>& builtin_rules() {
  static const std::vector<RewriteRule> kRules = [] {
    std::vector<RewriteRule> rules;
    for (const auto& [name, text] : kFiles) {
      std::ranges::move(read_rare(Source(name, text)), std::back_inserter(rules));
    }
    return rules;
  }();
  return kRules;
}

const RuleSet& builtin_rule_set() {
  static const RuleSet kSet = [] {
    RuleSet set;
    for (const RewriteRule& rule : builtin_rules()) {
      if (const auto obstacle = set.add(rule, RuleSet::Use::Forwards))
        throw std::logic_error(rule.label() + ": " + *obstacle);
    }
    return set;
  }();
  return kSet;
}

}  // namespace rulesmith
