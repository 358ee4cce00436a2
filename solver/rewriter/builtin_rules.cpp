#include "solver/rewriter/builtin_rules.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <iterator>
#include <mutex>
#include <optional>
#include <stdexcept>

#include <fmt/core.h>

#include "solver/formats/rare/rare.h"

namespace rulesmith {
namespace {

/// The path and the text of each file under rules/, as the build has written them out.
constexpr auto kFiles = std::to_array<std::pair<const char*, std::string_view>>({
#include <embedded/rules.inc>
});

/// The rules of the files whose paths contain `path`.
std::vector<RewriteRule> rules_under(std::string_view path) {
  std::vector<RewriteRule> rules;
  for (const auto& [name, text] : kFiles) {
    if (std::string_view(name).find(path) == std::string_view::npos) continue;
    std::ranges::move(read_rare(Source(name, text)), std::back_inserter(rules));
  }
  return rules;
}

RuleSet index_rules(std::string_view path) {
  RuleSet set;
  for (const RewriteRule& rule : rules_under(path)) {
    const std::optional<std::string> obstacle = set.add(rule, RuleSet::Use::Forwards);
    if (obstacle) throw std::logic_error(rule.label() + ": " + *obstacle);
  }
  return set;
}

}  // namespace

const std::vector<RewriteRule>& builtin_rules() {
  static const std::vector<RewriteRule> kRules = rules_under("/");
  return kRules;
}

const RuleSet& std_rule_set() {
  static const RuleSet kSet = index_rules("/std/");
  return kSet;
}

const RuleSet& rule_set_of(Group group) {
  struct Lazy {
    std::once_flag once;
    std::optional<RuleSet> set;
    std::atomic<bool> is_ready = false;  // Quicker to ask than `once`.
  };
  static std::vector<Lazy> sets(all_groups().size());
  const auto number = static_cast<size_t>(group);
  Lazy& lazy = sets[number];
  if (!lazy.is_ready) {
    std::call_once(lazy.once, [&] {
      lazy.set = index_rules(fmt::format("/ext/{}.rare", all_groups()[number].name));
      lazy.is_ready = true;
    });
  }
  return lazy.set.value();
}

}  // namespace rulesmith
