#include "rewrite-db/review/loops.h"

#include <algorithm>
#include <cstddef>
#include <memory>

#include <fmt/format.h>

#include "enumerator/discover/literal_instances.h"
#include "rewrite-db/review/rule_reader.h"
#include "solver/rewriter/user_rules.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Looks for loops by running the rewriter, which throws RewriteLoop, on each left side and on some
// of its instances. Symbolic constants are replaced by literals, as a rewriter would meet them. The
// newly accepted rules are tried first.

namespace rulesmith::db {
namespace {

// These limits keep a key press in the browser quick, however many rules are accepted.
constexpr size_t kMostLoops = 10;
constexpr size_t kMostTriedWithInstances = 200;
constexpr size_t kMostOlderTried = 1000;

/// The instances of `lhs` in which one variable is replaced by a subterm of `lhs`. Rules that need
/// equal operands often trigger one another only on such terms.
std::vector<TermId> self_instances(TermStore& terms, TermId lhs) {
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
                                       const absl::flat_hash_set<std::string>& newly_accepted) {
  const auto is_new = [&](const std::string& id) { return newly_accepted.contains(id); };
  std::vector<std::string> warnings;
  TermStore terms;
  RuleReader reader(terms);
  const auto set = std::make_shared<RuleSet>();
  for (const StoredRule& rule : rules) {
    const bool is_left_out = set->add(reader.pattern(rule), RuleSet::Use::AsWritten).has_value();
    if (is_left_out && is_new(rule.id))
      warnings.push_back(rule.id + " loops: its left side matches every term");
  }

  std::ranges::stable_partition(rules, is_new, &StoredRule::id);
  rules.resize(std::min(rules.size(), newly_accepted.size() + kMostOlderTried));

  const std::unique_ptr<Rewriter> rewriter = with_rules(make_none_rewriter, set)(terms);
  absl::flat_hash_set<std::string> in_known_loop;
  size_t loops = 0;
  for (size_t i = 0; i < rules.size() && loops < kMostLoops; ++i) {
    if (in_known_loop.contains(rules[i].id)) continue;
    TermId start = kNoTerm;
    try {
      for (const Equation sides : literal_instances(terms, reader.unfolded(rules[i]))) {
        start = sides.lhs;
        rewriter->rewrite(start);
        if (i >= kMostTriedWithInstances) break;
        for (const TermId instance : self_instances(terms, sides.lhs)) {
          start = instance;
          rewriter->rewrite(start);
        }
      }
    } catch (const RewriteLoop& loop) {
      ++loops;
      const size_t count_before = in_known_loop.size();
      in_known_loop.insert(loop.rules().begin(), loop.rules().end());
      const bool is_known_loop = in_known_loop.size() == count_before;
      if (is_known_loop || std::ranges::none_of(loop.rules(), is_new)) continue;
      warnings.push_back(fmt::format("the accepted rules loop: {} is rewritten for ever by {}",
                                     shortened(to_shared_smtlib(terms, start)),
                                     fmt::join(loop.rules(), " and ")));
    }
  }
  return warnings;
}

}  // namespace rulesmith::db
