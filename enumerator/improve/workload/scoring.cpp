#include "enumerator/improve/workload/scoring.h"

#include <algorithm>
#include <functional>
#include <iterator>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "enumerator/improve/workload/node_savings.h"
#include "enumerator/improve/workload/residue.h"
#include "solver/syntax/printer.h"
#include "solver/term/traversal.h"

// All rules are in one index, which is asked for the matches at each distinct subterm of a file.
// Each rule is applied as if it were the only rule. A condition is shown as for `--rules`: the
// rewriter `std` must turn its instance into `true`.

namespace rulesmith::improve {
namespace {

using Replacements = std::vector<NodeSavings::Replacement>;

/// Tells the matches in one file apart, also when its store is gone.
using MatchName = TermList;

/// The term that is replaced, and those of its operands that go. So two rules that match different
/// operands of one long conjunction have different matches.
MatchName name_of(const TermStore& terms, const NodeSavings::Replacement& replacement) {
  const auto [term, by] = replacement;
  MatchName name{term};
  if (!info(terms.op(term)).is(kAssociative) || terms.head(term) != terms.head(by)) return name;
  const absl::flat_hash_set<TermId> staying(terms.arguments(by).begin(), terms.arguments(by).end());
  for (const TermId operand : terms.arguments(term)) {
    if (!staying.contains(operand)) name.push_back(operand);
  }
  return name;
}

/// What one rule does to one file.
struct Effect {
  size_t file;
  size_t rule;
  std::vector<MatchName> matched;
  int64_t saved;
  Occurrence example;
};

/// Whether each symbolic constant of the match is a literal. The engine also takes a term such as
/// (bvadd #x01 #x02), which a rewriter would have to fold first.
bool binds_constants_to_literals(const Match& match) {
  for (size_t i = 0; i < match.rule.parameters.size(); ++i) {
    if (!match.rule.parameters[i].is_constant) continue;
    if (!match.terms.is_constant(match.bindings[i].terms.front())) return false;
  }
  return true;
}

/// By the number of the rule. A rule counts once for each term.
std::map<size_t, Replacements> find_matches(TermStore& terms, Terms nodes, const RuleSet& rules,
                                            const Budget& budget) {
  const std::unique_ptr<Rewriter> condition_rewriter = make_std_rewriter(terms);
  const auto simplify = [&](Operator head, Terms arguments) {
    return condition_rewriter->rewrite(terms.make(head, arguments));
  };
  std::map<size_t, Replacements> matches;
  for (const TermId term : nodes) {
    budget.check();
    // The callback returns false to go on to the next match.
    rules.find({terms, simplify}, term, [&](const Match& match) {
      if (!binds_constants_to_literals(match)) return false;
      Replacements& replacements = matches[match.rule.line];
      if (!replacements.empty() && replacements.back().term == term) return false;
      const TermId result = match.result(terms.maker());
      if (result != kNoTerm && result != term) replacements.push_back({term, result});
      return false;
    });
  }
  std::erase_if(matches, [](const auto& each) { return each.second.empty(); });
  return matches;
}

std::vector<TermId> with_replacements(TermStore& terms, Terms roots,
                                      const Replacements& replacements) {
  absl::flat_hash_map<TermId, TermId> images;
  const auto image_of = [&](TermId root) {
    return fold(terms, root, images, [&](TermId part, Terms arguments) {
      const bool is_unchanged = std::ranges::equal(arguments, terms.arguments(part));
      return is_unchanged ? part : terms.make(terms.head(part), arguments);
    });
  };
  // Inner terms come first, so that a result has the results of the matches inside it.
  for (const auto [term, by] : replacements) {
    const TermId image = image_of(by);
    images[term] = image;
  }
  std::vector<TermId> replaced(roots.size());
  std::ranges::transform(roots, replaced.begin(), image_of);
  return replaced;
}

Occurrence example_of(const TermStore& terms, const std::string& file,
                      const NodeSavings::Replacement& replacement) {
  constexpr size_t kMostSymbols = 40;
  return {file, to_outline(terms, replacement.term, kMostSymbols),
          to_outline(terms, replacement.by, kMostSymbols)};
}

std::vector<Effect> effects_on(const Workload& workload, size_t file, Residue& residue,
                               const RuleSet& rules, const Budget& budget) {
  TermStore& terms = residue.terms();
  using enum NodeSavings::Counted;
  const NodeSavings::Counted counted = is_module(workload.files[file]) ? Applications : Subterms;
  NodeSavings savings(terms, residue.roots(), counted);
  const auto size_when_rewritten = [&](Terms roots) {
    const std::vector<TermId> results = residue.rewritten({roots.begin(), roots.end()});
    return NodeSavings(terms, results, counted).size();
  };
  // The rewriter may shrink its own result, and no rule gets the credit for that.
  std::optional<int64_t> size_without_rules;

  std::vector<Effect> effects;
  for (const auto& [rule, replacements] : find_matches(terms, savings.nodes(), rules, budget)) {
    budget.check();
    int64_t saved = savings.saved_by(replacements);
    // A new literal may cost as much as the rule saves, until the rewriter folds it away.
    if (saved >= 0 && residue.can_rewrite()) {
      if (!size_without_rules)
        size_without_rules = std::min(savings.size(), size_when_rewritten(residue.roots()));
      const std::vector<TermId> replaced = with_replacements(terms, residue.roots(), replacements);
      saved = *size_without_rules - size_when_rewritten(replaced);
    }
    if (saved <= 0 && workload.new_rewriter) continue;

    std::vector<MatchName> matched(replacements.size());
    std::ranges::transform(replacements, matched.begin(),
                           [&](const auto& each) { return name_of(terms, each); });
    effects.push_back({file, rule, std::move(matched), saved,
                       example_of(terms, workload.files[file], replacements.front())});
  }
  return effects;
}

Score total_of(const std::vector<Effect>& effects) {
  constexpr size_t kMostExamples = 5;
  Score score;
  for (const Effect& effect : effects) {
    score.matches += std::ssize(effect.matched);
    score.files += 1;
    score.saved += effect.saved;
    if (score.examples.size() < kMostExamples) score.examples.push_back(effect.example);
  }
  return score;
}

/// Removes each effect whose matches all belong to better rules.
void credit_each_match_once(std::vector<std::vector<Effect>>& by_rule) {
  std::vector<std::pair<int64_t, int64_t>> merits;
  merits.reserve(by_rule.size());
  for (const std::vector<Effect>& effects : by_rule) {
    const Score score = total_of(effects);
    merits.emplace_back(score.files, score.saved);
  }
  std::vector<size_t> order(by_rule.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](size_t rule) { return merits[rule]; });

  absl::flat_hash_set<std::pair<size_t, MatchName>> credited;
  for (const size_t rule : order) {
    std::erase_if(by_rule[rule], [&](const Effect& effect) {
      bool has_own_match = false;
      for (const MatchName& match : effect.matched)
        has_own_match |= credited.insert({effect.file, match}).second;
      return !has_own_match;
    });
  }
}

}  // namespace

Scores score_on(const Workload& workload, const RuleSet& rules, size_t count, Workers& workers) {
  std::vector<std::vector<Effect>> by_file(workload.files.size());
  Scores scores;
  scores.warnings = for_each_residue(workload, workers, [&](size_t file, Residue& residue) {
    by_file[file] = effects_on(workload, file, residue, rules, workers.budget());
  });

  std::vector<std::vector<Effect>> by_rule(count);
  for (std::vector<Effect>& effects : by_file) {
    for (Effect& effect : effects) by_rule[effect.rule].push_back(std::move(effect));
  }
  if (workload.new_rewriter) credit_each_match_once(by_rule);
  scores.by_rule.resize(count);
  std::ranges::transform(by_rule, scores.by_rule.begin(), total_of);
  return scores;
}

}  // namespace rulesmith::improve
