#include "enumerator/improve/workload/scoring.h"

#include <algorithm>
#include <cassert>
#include <functional>
#include <iterator>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <tuple>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "enumerator/improve/workload/node_savings.h"
#include "enumerator/improve/workload/residue.h"
#include "solver/eval/instantiate.h"
#include "solver/syntax/printer.h"
#include "solver/term/traversal.h"

// All rules are in one index, which is asked for the matches at each distinct subterm of a file.
// Each rule is applied as if it were the only rule. A condition is shown as for `--rules`: the
// rewriter `std` must turn its instance into `true`.

namespace rulesmith::improve {
namespace {

using Replacements = std::vector<NodeSavings::Replacement>;

/// A match without the operands that only stand beside it, as most do in a long conjunction.
struct Core {
  /// The whole term that is replaced.
  TermId whole;
  TermId lhs;
  TermId rhs;
};

/// The matches of one rule in one file.
struct Matches {
  Replacements replacements;
  std::vector<Core> cores;
};

/// What one rule does to one file.
struct Effect {
  size_t file;
  size_t rule;
  std::vector<Core> cores;  // In the file's store, which is gone. They serve only as names.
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

/// The lists of a rule are those of `add_as_implemented`, and take operands of the root.
Core core_of(const Match& match, TermId result) {
  TermStore& terms = match.terms;
  TermList operands(terms.arguments(match.term).begin(), terms.arguments(match.term).end());
  Bindings bindings = match.bindings;
  for (size_t i = 0; i < bindings.size(); ++i) {
    if (!match.rule.parameters[i].is_list) continue;
    for (const TermId bystander : bindings[i].terms) {
      assert(std::ranges::count(operands, bystander) > 0);
      operands.erase(std::ranges::find(operands, bystander));
    }
    bindings[i] = {.sort = terms.sort(match.term), .is_bound = true};
  }
  if (operands.size() == terms.arguments(match.term).size() || operands.size() < 2)
    return {match.term, match.term, result};
  const TermId lhs = terms.make(terms.head(match.term), operands);
  return {match.term, lhs, instantiate(terms, match.rule.rhs, bindings, terms.maker())};
}

/// By the number of the rule. A rule counts once for each term.
std::map<size_t, Matches> find_matches(TermStore& terms, Terms nodes, const RuleSet& rules,
                                       const Budget& budget) {
  const std::unique_ptr<Rewriter> condition_rewriter = make_std_rewriter(terms);
  const auto simplify = [&](Operator head, Terms arguments) {
    return condition_rewriter->rewrite(terms.make(head, arguments));
  };
  std::map<size_t, Matches> matches;
  for (const TermId term : nodes) {
    budget.check();
    // The callback returns false to go on to the next match.
    rules.find({terms, simplify}, term, [&](const Match& match) {
      if (!binds_constants_to_literals(match)) return false;
      auto& [replacements, cores] = matches[match.rule.line];
      if (!replacements.empty() && replacements.back().term == term) return false;
      const TermId result = match.result(terms.maker());
      if (result == kNoTerm || result == term) return false;
      replacements.push_back({term, result});
      cores.push_back(core_of(match, result));
      return false;
    });
  }
  std::erase_if(matches, [](const auto& each) { return each.second.cores.empty(); });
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

Occurrence example_of(const TermStore& terms, const std::string& file, Core core) {
  constexpr size_t kMostSymbols = 40;
  return {file, to_outline(terms, core.lhs, kMostSymbols),
          to_outline(terms, core.rhs, kMostSymbols)};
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
  for (const auto& [rule, matches] : find_matches(terms, savings.nodes(), rules, budget)) {
    budget.check();
    const auto& [replacements, cores] = matches;
    int64_t saved = savings.saved_by(replacements);
    // A new literal may cost as much as the rule saves, until the rewriter folds it away.
    if (saved >= 0 && residue.can_rewrite()) {
      if (!size_without_rules)
        size_without_rules = std::min(savings.size(), size_when_rewritten(residue.roots()));
      const std::vector<TermId> replaced = with_replacements(terms, residue.roots(), replacements);
      saved = *size_without_rules - size_when_rewritten(replaced);
    }
    if (saved <= 0 && workload.new_rewriter) continue;
    effects.push_back(
        {file, rule, cores, saved, example_of(terms, workload.files[file], cores.front())});
  }
  return effects;
}

Score total_of(const std::vector<Effect>& effects) {
  constexpr size_t kMostExamples = 5;
  Score score;
  for (const Effect& effect : effects) {
    score.matches += std::ssize(effect.cores);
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

  absl::flat_hash_set<std::tuple<size_t, TermId, TermId>> credited;
  for (const size_t rule : order) {
    std::erase_if(by_rule[rule], [&](const Effect& effect) {
      bool has_own_match = false;
      for (const Core& core : effect.cores)
        has_own_match |= credited.insert({effect.file, core.whole, core.lhs}).second;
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
