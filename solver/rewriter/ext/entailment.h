#pragma once

#include "solver/rewriter/ext/extender.h"

namespace rulesmith::ext {

/// Shows that a formula is false by what it says of integers, and above all of lengths.
///
/// Each integer term that is not a sum brings a fact of its own, such as that a substring is no
/// longer than its string. The search goes through the cases of the formula and the facts, within a
/// bound.
class Entailment {
 public:
  explicit Entailment(Extender& x) : x_(x) {}

  /// `false` shows nothing.
  bool refutes(TermId formula);
  bool proves(TermId formula) { return refutes(x_.negation(formula)); }
  /// Whether the two cannot both hold.
  bool excludes(TermId a, TermId b);

 private:
  class Search;

  /// What is true of an integer term, or of the lengths in an atom on strings with that truth.
  TermId fact_about(TermId term);
  TermId lengths_in(TermId atom, bool truth);

  Extender& x_;
  TermMap<bool> refuted_;
  TermMap<TermId> facts_;
};

/// What `Entailment` knows of each operator.
TermId integer_fact(Extender& x, TermId term);

}  // namespace rulesmith::ext
