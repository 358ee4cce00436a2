#include "enumerator/discover/filters/variable_order.h"

namespace rulesmith {

VariableOrder::VariableOrder(const Bank& bank, const Locator& locator)
    : bank_(bank), locator_(locator), leaves_(bank.grammar().variables.size()) {
  const Grammar& grammar = bank.grammar();
  std::vector<std::vector<SymbolId>> homes(grammar.variables.size());
  for (SymbolId symbol = 0; symbol < grammar.symbols.size(); ++symbol) {
    const NonTerminal& home = grammar.symbols[symbol];
    for (size_t place = 0; place < home.productions.size(); ++place) {
      const Label label = home.productions[place].label;
      if (!grammar.is_variable(label)) continue;
      // The symbol nearest to the start is the first to be built.
      if (homes[label].empty() || home.offset < grammar.symbols[leaves_[label].first].offset) {
        leaves_[label] = {symbol, place};
      }
      homes[label].push_back(symbol);
    }
  }
  for (const std::vector<SymbolId>& own : homes) {
    std::vector<Label>& group = groups_.emplace_back();
    for (Label other = 0; other < homes.size(); ++other) {
      if (homes[other] == own) group.push_back(other);
    }
  }
}

Variables VariableOrder::ordered(const Variables& first_occurrences) const {
  Variables result;
  for (const Label variable : first_occurrences) {
    result.push_back(*std::ranges::find_if(
        groups_[variable], [&](Label other) { return std::ranges::count(result, other) == 0; }));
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
  const std::pair pair{locator_.locate(symbol, first, {variables, images}),
                       locator_.locate(symbol, second, {variables, images})};
  if (pair.first == kNoEntry || pair.second == kNoEntry) return std::nullopt;
  return pair;
}

}  // namespace rulesmith
