#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "enumerator/check/finding.h"
#include "enumerator/check/survey/repertoire.h"
#include "enumerator/check/survey/symptom.h"
#include "enumerator/targets/refusals.h"

namespace rulesmith {

/// Sorts the failures of a survey into kinds, and keeps a report of each kind.
///
/// One bug breaks thousands of terms, and reducing one takes dozens of processes. So a failure is
/// reduced only if its symptom is new. The symptom of the reduced term then names its kind.
class Triage {
 public:
  /// `repertoire` must outlive this.
  explicit Triage(const Repertoire& repertoire) : repertoire_(repertoire) {}

  /// Each counts a failure under its kind. They return false, and count nothing, if the symptom is
  /// new and the rewriter does not fail again when it is asked about that term alone. `examiner`
  /// has the store of the failure. They throw Stopped.
  bool add_wrong_answer(const Examiner& examiner, const LocatedFault& fault);
  bool add_breakdown(const Examiner& examiner, const Trial& failure);

  /// Whether `term` has the shape of breakdowns that have cost so much time that no more such terms
  /// should be sent. Any thread may ask while no failure is added.
  bool is_quarantined(const TermStore& terms, TermId term) const;

  std::vector<Finding> findings() const;
  std::vector<BreakdownReport> breakdowns() const;

 private:
  struct FaultKind {
    /// The symptom of the reduced term, and then those of the failures that were reduced to it.
    std::vector<Symptom> symptoms;
    Finding finding;
    uint64_t terms = 0;
    /// Whether a ground term of this kind has been reduced, or has at least been tried.
    bool has_tried_ground = false;
  };
  struct BreakdownKind {
    Symptom symptom;
    Breakdown breakdown;
    BreakdownReport report;
  };

  FaultKind* kind_with(const Symptom& symptom);
  FaultKind& kind_of_reduced(const Examiner& examiner, const Trial& reduced);
  void show_ground_term(const Examiner& examiner, TermId term, FaultKind& kind) const;

  const Repertoire& repertoire_;
  std::vector<FaultKind> faults_;
  std::vector<BreakdownKind> breakdowns_;
};

}  // namespace rulesmith
