#include "enumerator/discover/filters/variable_order.h"

#include <algorithm>
#include <cassert>

namespace rulesmith {

std::vector<std::vector<Label>> interchangeable_variables(const Grammar& grammar) {
  // For each variable, the non-terminals that produce it.
  std::vector<std::vector<SymbolId>> symbols_with(grammar.variables.size());
  for (SymbolId symbol = 0; symbol < grammar.symbols.size(); ++symbol) {
    for (const Production& production : grammar.symbols[symbol].productions) {
      if (grammar.is_variable(production.label)) symbols_with[production.label].push_back(symbol);
    }
  }

  std::vector<std::vector<Label>> groups;
  for (const std::vector<SymbolId>& own : symbols_with) {
    std::vector<Label>& group = groups.emplace_back();
    for (Label other = 0; other < symbols_with.size(); ++other) {
      if (symbols_with[other] == own) group.push_back(other);
    }
  }
  return groups;
}

VariableOrder::VariableOrder(const Bank& bank, const InstanceFinder& finder)
    : bank_(bank),
      finder_(finder),
      groups_(interchangeable_variables(bank.grammar())),
      leaves_(bank.grammar().variables.size()) {
  const Grammar& grammar = bank.grammar();
  std::vector<bool> has_leaf(grammar.variables.size());
  for (SymbolId symbol = 0; symbol < grammar.symbols.size(); ++symbol) {
    const NonTerminal& nonterminal = grammar.symbols[symbol];
    for (size_t place = 0; place < nonterminal.productions.size(); ++place) {
      const Label label = nonterminal.productions[place].label;
      if (!grammar.is_variable(label)) continue;
      // The symbol nearest to the start is the first to be built.
      if (!has_leaf[label] || nonterminal.offset < grammar.symbols[leaves_[label].first].offset) {
        leaves_[label] = {symbol, place};
      }
      has_leaf[label] = true;
    }
  }
}

/// Renames each of the distinct variables `first_occurrences` to the first unused variable of its
/// group.
Variables VariableOrder::ordered(const Variables& first_occurrences) const {
  Variables result;
  for (const Label variable : first_occurrences) {
    const std::vector<Label>& group = groups_[variable];
    const auto unused = std::ranges::find_if(
        group, [&](Label other) { return std::ranges::count(result, other) == 0; });
    assert(unused != group.end());
    result.push_back(*unused);
  }
  return result;
}

std::optional<std::pair<EntryId, EntryId>> VariableOrder::renamed(EntryId first,
                                                                  EntryId second) const {
  const Grammar& grammar = bank_.grammar();
  const FlatTerm right(bank_, second);
  Variables variables;
  right.add_variables(grammar, variables);
  if (in_order(variables)) return std::nullopt;
  variables.clear();
  FlatTerm(bank_, first).add_variables(grammar, variables);
  if (in_order(variables)) return std::nullopt;

  right.add_variables(grammar, variables);
  absl::InlinedVector<EntryId, 4> images;
  for (const Label variable : ordered(variables)) {
    images.push_back(bank_.find(leaves_[variable].first, leaves_[variable].second, {}));
  }

  const SymbolId symbol = bank_.goal(first).symbol;
  const std::pair pair{finder_.find_entry(symbol, first, {variables, images}),
                       finder_.find_entry(symbol, second, {variables, images})};
  if (pair.first == kNoEntry || pair.second == kNoEntry) return std::nullopt;
  return pair;
}

}  // namespace rulesmith
