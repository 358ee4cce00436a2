#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "enumerator/discover/filters/flat_term.h"
#include "enumerator/discover/filters/instance_finder.h"

namespace rulesmith {

/// For each variable, those that exactly the same non-terminals produce, in their order.
std::vector<std::vector<Label>> interchangeable_variables(const Grammar& grammar);

/// The filter by variable order. Variables that every non-terminal treats alike can be renamed into
/// one another. A term is in order if such variables first occur in the order of their declaration,
/// with none skipped. With x declared before y, (+ x y) is in order, and (+ y x) and (- y) are not.
class VariableOrder {
 public:
  VariableOrder(const Bank& bank, const InstanceFinder& finder);

  bool in_order(const Variables& first_occurrences) const {
    return ordered(first_occurrences) == first_occurrences;
  }

  /// If both entries are out of order, renames the variables of the pair so that `first` is in
  /// order. Returns the entries of the renamed pair, if the bank has both.
  std::optional<std::pair<EntryId, EntryId>> renamed(EntryId first, EntryId second) const;

 private:
  Variables ordered(const Variables& first_occurrences) const;

  const Bank& bank_;
  const InstanceFinder& finder_;
  /// For each variable, the variables that it can be renamed into.
  std::vector<std::vector<Label>> groups_;
  /// For each variable, the symbol and the index of a production that is just this variable.
  std::vector<std::pair<SymbolId, size_t>> leaves_;
};

}  // namespace rulesmith
