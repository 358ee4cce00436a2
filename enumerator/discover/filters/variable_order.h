#pragma once

#include "enumerator/discover/filters/flat_term.h"
#include "enumerator/discover/filters/locator.h"

namespace rulesmith {

/// The filter by variable order. Variables that every non-terminal treats alike can be renamed into
/// one another, and a term is in order if it brings them in as they were declared.
class VariableOrder {
 public:
  VariableOrder(const Bank& bank, const Locator& locator);

  bool in_order(const Variables& first_occurrences) const {
    return ordered(first_occurrences) == first_occurrences;
  }

  /// If both entries are out of order, the entries for the pair with its variables renamed so that
  /// the first is in order.
  std::optional<std::pair<EntryId, EntryId>> renamed(EntryId first, EntryId second) const;

 private:
  Variables ordered(const Variables& first_occurrences) const;

  const Bank& bank_;
  const Locator& locator_;
  std::vector<std::vector<Label>> groups_;  // For each variable, those that it can be renamed into.
  std::vector<std::pair<SymbolId, size_t>> leaves_;  // For each variable, a production that is it.
};

}  // namespace rulesmith
