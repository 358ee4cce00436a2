#pragma once

#include <optional>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "enumerator/synthesis/enumeration.h"
#include "enumerator/synthesis/task.h"

namespace rulesmith::synthesis {

/// Spells the outputs from left to right, with terms that give pieces of them.
class Concatenations {
 public:
  /// The symbol S whose terms can be joined to terms of `symbol`: both have (str.++ S S).
  static std::optional<SymbolId> piece_symbol(const Grammar& grammar, SymbolId symbol);

  /// The task has strings as outputs. If not `for_subsets`, `spell` is asked for all points alone.
  Concatenations(const Task& task, Enumeration& enumeration, SymbolId pieces, bool for_subsets);

  void add(SymbolId symbol, EntryId entry, const void* column);

  /// Two or more pieces that make the outputs at `points`, or kNoTerm.
  TermId spell(const PointSet& points);

 private:
  struct Piece {
    EntryId entry;
    PointSet fits;              // Where it occurs in the output.
    std::vector<String> texts;  // By point. Empty where it does not.
  };
  /// How much of the output has been spelled at each of some points.
  using Offsets = std::vector<size_t>;
  class Speller;

  const Task& task_;
  Enumeration& enumeration_;
  SymbolId symbol_;
  bool for_subsets_;
  std::vector<Piece> pieces_;
  absl::flat_hash_set<uint64_t> seen_;
};

}  // namespace rulesmith::synthesis
