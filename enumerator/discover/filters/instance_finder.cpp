#include "enumerator/discover/filters/instance_finder.h"

#include <algorithm>

namespace rulesmith {
namespace {

/// The entry that applies the production of `symbol` with this `number` to the operands of its
/// arguments, or kNoEntry. `find_argument` gets the non-terminal and the position of an argument,
/// and returns its entry or kNoEntry.
template <class FindArgument>
EntryId find_application(const Bank& bank, SymbolId symbol, size_t number,
                         const FindArgument& find_argument) {
  const Production& production = bank.grammar().symbols[symbol].productions[number];
  absl::InlinedVector<EntryId, 3> operands;
  for (size_t i = 0; i < production.arguments.size(); ++i) {
    const EntryId argument = find_argument(production.arguments[i], i);
    if (argument == kNoEntry) return kNoEntry;
    operands.push_back(bank.operand_for(argument));
  }
  return bank.find(symbol, number, operands);
}

}  // namespace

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
  const auto find_argument = [&](SymbolId argument_symbol, size_t i) {
    return find_entry(argument_symbol, patterns[i], substitution);
  };
  const auto& sorted = productions_[symbol];
  for (auto next = std::ranges::lower_bound(sorted, std::pair(label, 0U));
       next != sorted.end() && next->first == label; ++next) {
    const EntryId entry = find_application(bank_, symbol, next->second, find_argument);
    if (entry != kNoEntry) return entry;
  }
  return kNoEntry;
}

EntryId InstanceFinder::find_entry(SymbolId symbol, const TermStore& terms, TermId term) const {
  const Terms arguments = terms.arguments(term);
  const auto find_argument = [&](SymbolId argument_symbol, size_t i) {
    return find_entry(argument_symbol, terms, arguments[i]);
  };

  // A term has no label, so each production is compared with its root.
  const std::vector<Production>& productions = bank_.grammar().symbols[symbol].productions;
  for (size_t number = 0; number < productions.size(); ++number) {
    const Production& production = productions[number];
    if (production.arguments.size() != arguments.size()) continue;
    const bool has_same_root =
        arguments.empty() ? production.leaf == term : production.head == terms.head(term);
    if (!has_same_root) continue;

    const EntryId entry = find_application(bank_, symbol, number, find_argument);
    if (entry != kNoEntry) return entry;
  }
  return kNoEntry;
}

}  // namespace rulesmith
