#include "enumerator/discover/explanation.h"

#include <algorithm>
#include <array>
#include <cassert>

#include <fmt/core.h>

#include "enumerator/discover/report/rule_id.h"
#include "solver/syntax/printer.h"

// Implements explanations by equality saturation, with ever larger bounds on the e-graph.

namespace rulesmith {

/// The smaller searches come first, because their chains are the shorter ones.
std::optional<std::vector<ChainLink>> explain(TermStore& terms, Equation goal,
                                              std::span<const Rule> rules, Rewriter& rewriter,
                                              const Budget& budget, Assumption* assumption) {
  constexpr unsigned kRounds = 12;
  std::array sets{EquationSet(terms), EquationSet(terms, EquationSet::Directions::All)};
  for (EquationSet& set : sets) {
    for (Reason number = 0; number < rules.size(); ++number) {
      set.add({rules[number].lhs, rules[number].rhs}, number, rules[number].condition);
    }
  }

  for (const size_t nodes : {50, 400, 3'000, 25'000, 200'000}) {
    for (const EquationSet& set : sets) {
      budget.check();
      Saturation saturation(terms, &rewriter, goal, assumption);
      if (saturation.run(set, {kRounds, nodes}, [](Reason) { return true; })) {
        return saturation.chain();
      }
    }
  }
  return std::nullopt;
}

std::string chain_text(const TermStore& terms, TermId start, std::span<const ChainLink> chain,
                       std::span<const Rule> rules) {
  Printer printer(terms);
  RuleIds ids(terms);
  size_t widest = 0;
  for (const ChainLink& link : chain) widest = std::max(widest, printer.text(link.result).size());

  std::string text = "  " + printer.text(start) + '\n';
  for (const ChainLink& link : chain) {
    std::string reason = "the rewriter";
    if (link.reason == kByAssumption) reason = "the assumption";
    if (link.reason == kByFolding) reason = "constant folding";
    if (is_rule(link.reason)) {
      assert(link.reason < rules.size());
      const Rule& rule = rules[link.reason];
      reason = fmt::format("{} {} = {}", ids.id(rule.lhs, rule.rhs, rule.condition),
                           printer.text(rule.lhs), printer.text(rule.rhs));
      if (rule.is_conditional()) reason += " if " + printer.text(rule.condition);
      if (rule.status == Status::Tested) reason += " (tested)";
    }
    text += fmt::format("= {:<{}}  ; {}\n", printer.text(link.result), widest, reason);
  }
  return text;
}

}  // namespace rulesmith
