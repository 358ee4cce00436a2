#pragma once

#include <span>
#include <string>
#include <vector>

#include "enumerator/check/culprit.h"
#include "enumerator/check/fault_shape.h"
#include "enumerator/check/survey/examiner.h"

namespace rulesmith {

/// What the failures of one bug have in common, as far as one failure tells.
struct Symptom {
  FaultShape shape;
  /// The kind of the sort of the last argument, which tells the theories under `=` and `ite` apart.
  SortKind operands = SortKind::Bool;
  Culprit culprit{};

  /// Whether `other` has the same culprit, or, if none is known, whether it fits the shape.
  bool covers(const Symptom& other) const;
  bool is_like(const Symptom& other) const { return covers(other) && other.covers(*this); }
  std::string name() const;
};

/// The symptom that `term` has by its syntax, without a culprit.
Symptom symptom_of(const TermStore& terms, TermId term);

/// A wrong answer to a term, all of whose subterms get right answers.
struct LocatedFault {
  Trial trial;
  /// Its shape has the operators that the rewriter makes of the arguments, since those are what the
  /// step at fault is likely to see.
  Symptom symptom;
};

/// For each of the wrong answers in `failures`, the first subterm that is at fault. Asks the
/// rewriter about all subterms in one batch. Throws Stopped.
std::vector<LocatedFault> locate_faults(const Examiner& examiner, std::span<const Trial> failures);

}  // namespace rulesmith
