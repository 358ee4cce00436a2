#include "enumerator/discover/filters/locator.h"

#include <algorithm>

namespace rulesmith {

Locator::Locator(const Bank& bank) : bank_(bank) {
  for (const NonTerminal& symbol : bank.grammar().symbols) {
    auto& sorted = productions_.emplace_back();
    for (const Production& production : symbol.productions)
      sorted.emplace_back(production.label, sorted.size());
    std::ranges::sort(sorted);
  }
}

EntryId Locator::locate(SymbolId symbol, EntryId pattern, const Substitution& substitution) const {
  const Label label = bank_.production(pattern).label;
  if (substitution.variables.empty()) {
    if (bank_.goal(pattern).symbol == symbol) return pattern;
  } else if (bank_.grammar().is_variable(label)) {
    const auto found = std::ranges::find(substitution.variables, label);
    const auto place = static_cast<size_t>(found - substitution.variables.begin());
    return locate(symbol, place < substitution.images.size() ? substitution.images[place] : pattern,
                  {});
  }
  const Entries patterns = bank_.arguments(pattern);
  const auto& sorted = productions_[symbol];
  for (auto next = std::ranges::lower_bound(sorted, std::pair(label, 0U));
       next != sorted.end() && next->first == label; ++next) {
    const Production& production = bank_.grammar().symbols[symbol].productions[next->second];
    absl::InlinedVector<EntryId, 3> parts;
    for (size_t i = 0; i < patterns.size(); ++i) {
      const EntryId argument = locate(production.arguments[i], patterns[i], substitution);
      if (argument == kNoEntry) break;
      parts.push_back(bank_.stand_in(argument));
    }
    if (parts.size() < patterns.size()) continue;
    if (const EntryId entry = bank_.find(symbol, next->second, parts); entry != kNoEntry)
      return entry;
  }
  return kNoEntry;
}

}  // namespace rulesmith
