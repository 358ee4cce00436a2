#pragma once

#include "enumerator/terms/classes/bank.h"

namespace rulesmith {

/// Puts `images[i]` for the variable `variables[i]`, and leaves other variables as they are.
struct Substitution {
  std::span<const Label> variables;
  Entries images;
};

/// Finds the entry for a term that a filter has made up.
class Locator {
 public:
  explicit Locator(const Bank& bank);

  /// The entry of `symbol` that is `pattern` under `substitution`, once each proper subterm is
  /// replaced by its stand-in. kNoEntry if the grammar or the sizes so far have no such term.
  EntryId locate(SymbolId symbol, EntryId pattern, const Substitution& substitution) const;

 private:
  const Bank& bank_;
  /// For each symbol, the labels and places of its productions, sorted.
  std::vector<std::vector<std::pair<Label, uint32_t>>> productions_;
};

}  // namespace rulesmith
