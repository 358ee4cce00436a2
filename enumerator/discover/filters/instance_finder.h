#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "enumerator/terms/classes/bank.h"

namespace rulesmith {

/// Replaces the variable `variables[i]` by `images[i]`. Variables without an image stay as they
/// are.
struct Substitution {
  std::span<const Label> variables;
  Entries images;
};

/// Finds a term, or an instance of a pattern, among the entries of the bank. It makes no term.
class InstanceFinder {
 public:
  explicit InstanceFinder(const Bank& bank);

  /// The entry of `symbol` that is `pattern` under `substitution`, once each proper subterm is
  /// replaced by its operand in the bank. kNoEntry if the grammar or the sizes so far have no such
  /// term.
  EntryId find_entry(SymbolId symbol, EntryId pattern, const Substitution& substitution) const;
  /// The same for a term of `terms`, which is the store of the grammar or a copy of it.
  EntryId find_entry(SymbolId symbol, const TermStore& terms, TermId term) const;

 private:
  const Bank& bank_;
  /// For each symbol, the label and the index of each of its productions, sorted.
  std::vector<std::vector<std::pair<Label, uint32_t>>> productions_;
};

}  // namespace rulesmith
