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

/// A set of rules that is read when it is first asked for. Threads may share one.
class LazyRuleSet {
 public:
  /// `path` says which files have the rules, as for `rules_under`.
  template <class Path>
  const RuleSet& get(const Path& path) {
    if (!is_ready_) {
      std::call_once(once_, [&] {
        set_ = index_rules(path());
        is_ready_ = true;
      });
    }
    return set_.value();
  }

 private:
  std::once_flag once_;
  std::optional<RuleSet> set_;
  std::atomic<bool> is_ready_ = false;  // Quicker to ask than `once_`.
};

/// The files under rules/std, in the order of the results of `std_file_for`.
constexpr auto kStdFiles = std::to_array<std::string_view>(
    {"/std/core.rare", "/std/arith.rare", "/std/bit_vectors.rare", "/std/strings.rare",
     "/std/floats.rare", "/std/collections.rare"});

/// The file with the rules for the operators of `theory`.
size_t std_file_for(Theory theory) {
  switch (theory) {
    case Theory::Arith: return 1;
    case Theory::BitVec: return 2;
    case Theory::Strings:
    case Theory::Regexes: return 3;
    case Theory::Floats: return 4;
    case Theory::Sequences:
    case Theory::Sets: return 5;
    case Theory::Datatypes:
    case Theory::Leaf:
    case Theory::Core:
    case Theory::Derived:
    case Theory::Arrays:
    case Theory::Quantifiers: break;
  }
  return 0;
}

}  // namespace

const std::vector<RewriteRule>& builtin_rules() {
  static const std::vector<RewriteRule> kRules = rules_under("/");
  return kRules;
}

const RuleSet& std_rule_set(Theory theory) {
  static std::array<LazyRuleSet, kStdFiles.size()> sets;
  const size_t number = std_file_for(theory);
  return sets[number].get([&] { return kStdFiles[number]; });
}

const RuleSet& rule_set_of(Group group) {
  static std::vector<LazyRuleSet> sets(all_groups().size());
  const auto number = static_cast<size_t>(group);
  return sets[number].get([&] { return fmt::format("/ext/{}.rare", all_groups()[number].name); });
}

}  // namespace rulesmith
