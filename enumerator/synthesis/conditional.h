#pragma once

#include <array>
#include <optional>

#include "enumerator/terms/grammar/grammar.h"

namespace rulesmith::synthesis {

/// A way that a grammar has to choose between two terms, again and again: `ite`, a function that
/// is defined by one, or for truth values "a and c, or b and not c".
struct Conditional {
  /// One whose results are start terms, if there is any.
  static std::optional<Conditional> find(const Grammar& grammar, TermStore& terms);

  TermId make(TermStore& terms, TermId guard, TermId then, TermId otherwise) const;

  SymbolId guards;
  SymbolId branches;
  /// Variables for the guard, and for what is chosen if the test holds and if it fails.
  std::array<TermId, 3> holes;
  /// Both are terms over the holes. The test has only the guard.
  TermId form;
  TermId test;
};

}  // namespace rulesmith::synthesis
