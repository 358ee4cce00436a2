#pragma once

#include <deque>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "enumerator/synthesis/enumeration.h"
#include "enumerator/synthesis/task.h"

namespace rulesmith::synthesis {

/// Meets the enumeration from above. If the outputs are to be a + b, then each new term a says what
/// b must be, and a table tells whether there is one. That reaches about twice the size.
class Inverses {
 public:
  /// The task has outputs.
  Inverses(Task& task, Enumeration& enumeration);

  /// Takes in a new term, and returns a solution that has it, or kNoTerm.
  TermId complete(SymbolId symbol, EntryId entry, const void* column);

 private:
  /// What a symbol must give, for the unary operators `around` it to make the outputs.
  struct Target {
    SymbolId symbol;
    BigVector<Uint128> column;
    std::vector<Operator> around;  // The innermost is last.
  };
  /// A target and a production for it, with a term at `position` and the other to be found.
  struct Equation {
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
  std::vector<std::vector<Equation>> equations_;                // By the symbol at `position`.
  std::vector<absl::flat_hash_map<uint64_t, EntryId>> tables_;  // By symbol, and a column's hash.
};

}  // namespace rulesmith::synthesis
