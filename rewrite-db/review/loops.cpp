#include "rewrite-db/review/loops.h"

#include <algorithm>

#include <fmt/format.h>

#include "rewrite-db/review/rule_reader.h"
#include "solver/rewriter/user_rules.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith::db {
namespace {

// These keep a key press in the browser quick, however many rules are accepted.
constexpr size_t kMostLoops = 10;
constexpr size_t kMostTriedInDepth = 200;
constexpr size_t kMostOlderTried = 1000;

/// `lhs` with one variable replaced by a subterm. Rules that want equal operands often feed one
/// another only there.
std::vector<TermId> overlaps_of(TermStore& terms, TermId lhs) {
  std::vector<TermId> instances;
  for (const TermId variable : variables_of(terms, {&lhs, 1})) {
    for_each_subterm(terms, lhs, [&](TermId part) {
      if (part != variable && terms.sort(part) == terms.sort(variable))
        instances.push_back(substitute(terms, lhs, {&variable, 1}, {&part, 1}));
    });
  }
  return instances;
}

}  // namespace

std::vector<std::string> loop_warnings(std::vector<StoredRule> rules,
                                       const absl::flat_hash_set<std::string>& fresh) {
  const auto is_fresh = [&](const std::string& id) { return fresh.contains(id); };
  std::vector<std::string> warnings;
  TermStore terms;
  RuleReader reader(terms);
  const auto set = std::make_shared<RuleSet>();
  for (const StoredRule& rule : rules) {
    if (set->add(reader.pattern(rule), RuleSet::Use::AsWritten) && is_fresh(rule.id))
      warnings.push_back(rule.id + " loops: its left side matches every term");
  }
  std::ranges::stable_partition(rules, is_fresh, &StoredRule::id);
  rules.resize(std::min(rules.size(), fresh.size() + kMostOlderTried));

  const std::unique_ptr<Rewriter> rewriter = with_rules(make_none_rewriter, set)(terms);
  absl::flat_hash_set<std::string> blamed;
  for (size_t i = 0, loops = 0; i < rules.size() && loops < kMostLoops; ++i) {
    if (blamed.contains(rules[i].id)) continue;
    TermId start = reader.unfolded(rules[i]).lhs;
    try {
      rewriter->rewrite(start);
      if (i >= kMostTriedInDepth) continue;
      for (const TermId instance : overlaps_of(terms, start)) {
        start = instance;
        rewriter->rewrite(start);
      }
    } catch (const RewriteLoop& loop) {
      ++loops;
      const size_t known = blamed.size();
      blamed.insert(loop.rules().begin(), loop.rules().end());
      if (blamed.size() == known || std::ranges::none_of(loop.rules(), is_fresh)) continue;
      warnings.push_back(fmt::format("the accepted rules loop: {} is rewritten for ever by {}",
                                     shortened(to_shared_smtlib(terms, start)),
                                     fmt::join(loop.rules(), " and ")));
    }
  }
  return warnings;
}

}  // namespace rulesmith::db
