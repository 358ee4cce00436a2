#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "enumerator/synthesis/enumeration.h"
#include "enumerator/synthesis/task.h"

namespace rulesmith::synthesis {

/// Searches from the expected outputs down, to meet the enumeration in the middle. If the outputs
/// are to be a + b, then each new term a determines the values of b, and a hash table tells whether
/// some term has them. That reaches solutions of about twice the enumerated size.
class Inverses {
 public:
  /// The task must have outputs.
  Inverses(Task& task, Enumeration& enumeration);

  /// Takes in a new term with its values on the points. Returns a candidate that contains the term,
  /// or kNoTerm. The candidate is found by a hash, so the caller has to check it.
  TermId complete(SymbolId symbol, EntryId entry, const void* column);

 private:
  /// The values that a term of `symbol` must have, for the unary operators `around` it to make the
  /// outputs.
  struct Target {
    SymbolId symbol;
    BigVector<Uint128> column;
    std::vector<Operator> around;  // The innermost is last.
  };
  /// A binary production that is to give a target. From the target's values and those of the
  /// argument at `position`, the program `other` computes the values that the other argument must
  /// have.
  struct Inversion {
    const Target* target;
    const Production* production;
    size_t position;
    Program other;
  };

  void expand(const Target& target);
  Sort sort_of(SymbolId symbol) const { return enumeration_.grammar().symbols[symbol].sort; }

  Task& task_;
  Enumeration& enumeration_;
  Boxes boxes_;
  std::deque<Target> targets_;
  std::vector<std::vector<Inversion>> inversions_;              // By the symbol at `position`.
  std::vector<absl::flat_hash_map<uint64_t, EntryId>> tables_;  // By symbol, and a column's hash.
};

}  // namespace rulesmith::synthesis
