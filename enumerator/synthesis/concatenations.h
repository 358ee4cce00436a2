#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "enumerator/synthesis/enumeration.h"
#include "enumerator/synthesis/task.h"

namespace rulesmith::synthesis {

/// Composes a solution as a concatenation of enumerated terms, the pieces, whose values are
/// substrings of the expected outputs.
class Concatenations {
 public:
  /// A symbol S such that both `symbol` and S have the production (str.++ S S), if there is one.
  /// Any number of its terms can then be concatenated.
  static std::optional<SymbolId> piece_symbol(const Grammar& grammar, SymbolId symbol);

  /// The task must have strings as outputs. Unless `for_subsets` is set, only pieces that fit at
  /// every point are kept, which is enough if `concatenate` is only called with all points.
  Concatenations(const Task& task, Enumeration& enumeration, SymbolId pieces, bool for_subsets);

  /// Takes in a new term of the enumeration, with its values on the points.
  void add(SymbolId symbol, EntryId entry, const void* column);

  /// A concatenation of two or more pieces that gives the outputs at `points`. kNoTerm if a bounded
  /// search finds none, or if its best result is a single piece.
  TermId concatenate(const PointSet& points);

 private:
  struct Piece {
    EntryId entry;
    PointSet fits;              // The points at which its value occurs in the output.
    std::vector<String> texts;  // The piece's value at each point, or empty where it does not fit.
  };
  /// How many characters of the output have been produced at each of some points.
  using Offsets = std::vector<size_t>;
  class PathSearch;

  const Task& task_;
  Enumeration& enumeration_;
  SymbolId symbol_;
  bool for_subsets_;
  std::vector<Piece> pieces_;
  absl::flat_hash_set<uint64_t> seen_;  // The hashes of the pieces' texts.
};

}  // namespace rulesmith::synthesis
