#pragma once

#include <cstdint>
#include <functional>

#include "enumerator/prove/claim.h"
#include "enumerator/terms/columns/term_columns.h"

namespace rulesmith {

/// A condition that a derivation takes for granted. What it implies is judged on points that meet
/// it. That is right for a filter, where a mistake can only drop a rule. A derivation that is shown
/// to the user also has each implication proved.
class Assumption {
 public:
  /// Whether the assumption is proved to imply a formula.
  using Proof = std::function<bool(TermId formula)>;

  /// `condition` is in `terms`, or is kNoTerm if nothing is assumed. All points of `witnesses` meet
  /// it. Nothing else may use `columns` during the life of the assumption.
  Assumption(TermStore& terms, TermId condition, const InputColumns& witnesses,
             TermColumns& columns, Proof proof = {});

  TermId condition() const { return condition_; }

  /// Whether `formula` holds wherever the condition does. A rewriter can evaluate a condition on
  /// constants, but may know nothing of the values of variables. So a formula with an ordinary
  /// variable follows only from an assumption that has one too.
  bool implies(TermId formula);
  /// A hash that is the same for terms that are equal under the condition.
  uint64_t fingerprint(TermId term) { return columns_.fingerprint(term); }
  /// The literal that `term` equals at the first point.
  TermId first_value(TermId term);

 private:
  TermStore& terms_;
  TermId condition_;
  bool speaks_of_variables_;
  TermColumns& columns_;
  Proof proof_;
};

/// Whether `term` has a variable that is no symbolic constant.
bool has_ordinary_variable(const TermStore& terms, TermId term);

}  // namespace rulesmith
