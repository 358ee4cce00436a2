#include "enumerator/discover/filters/instance_finder.h"

#include <algorithm>

// Implements InstanceFinder.

namespace rulesmith {

InstanceFinder::InstanceFinder(const Bank& bank) : bank_(bank) {
  for (const NonTerminal& symbol : bank.grammar().symbols) {
    auto& sorted = productions_.emplace_back();
    for (const Production& production : symbol.productions) {
      sorted.emplace_back(production.label, sorted.size());
    }
    std::ranges::sort(sorted);
  }
}

EntryId InstanceFinder::find_entry(SymbolId symbol, EntryId pattern,
                                   const Substitution& substitution) const {
  const Label label = bank_.production(pattern).label;
  if (substitution.variables.empty()) {
    if (bank_.goal(pattern).symbol == symbol) return pattern;
  } else if (bank_.grammar().is_variable(label)) {
    // The image is a whole term, so no substitution applies inside it.
    const auto found = std::ranges::find(substitution.variables, label);
    const auto place = static_cast<size_t>(found - substitution.variables.begin());
    const EntryId image = place < substitution.images.size() ? substitution.images[place] : pattern;
    return find_entry(symbol, image, {});
  }

  // Try each production of `symbol` that has the pattern's root.
  const Entries patterns = bank_.arguments(pattern);
  const auto& sorted = productions_[symbol];
  for (auto next = std::ranges::lower_bound(sorted, std::pair(label, 0U));
       next != sorted.end() && next->first == label; ++next) {
    const Production& production = bank_.grammar().symbols[symbol].productions[next->second];
    absl::InlinedVector<EntryId, 3> operands;
    for (size_t i = 0; i < patterns.size(); ++i) {
      const EntryId argument = find_entry(production.arguments[i], patterns[i], substitution);
      if (argument == kNoEntry) break;
      operands.push_back(bank_.operand_for(argument));
    }
    if (operands.size() < patterns.size()) continue;
    const EntryId entry = bank_.find(symbol, next->second, operands);
    if (entry != kNoEntry) return entry;
  }
  return kNoEntry;
}

}  // namespace rulesmith
