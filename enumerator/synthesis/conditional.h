#pragma once

#include <array>
#include <optional>

#include "enumerator/terms/grammar/grammar.h"

namespace rulesmith::synthesis {

/// A construct of a grammar that chooses between two terms and can be nested: `ite`, a function
/// that is defined by an `ite`, or for truth values (or (and c a) (and (not c) b)).
struct Conditional {
  /// Finds a conditional whose results are start terms, if the grammar has any.
  static std::optional<Conditional> find(const Grammar& grammar, TermStore& terms);

  /// The term that is `then` where the test of `guard` holds, and `otherwise` elsewhere.
  TermId make(TermStore& terms, TermId guard, TermId then, TermId otherwise) const;

  SymbolId guards;    // The symbol that guards come from.
  SymbolId branches;  // The symbol that the two alternatives come from.
  /// Variables for the guard, and for what is chosen if the test holds and if it fails.
  std::array<TermId, 3> holes;
  TermId form;  // The whole construct, as a term over the holes.
  TermId test;  // The construct's Boolean condition, as a term over the guard's hole alone.
};

}  // namespace rulesmith::synthesis
