#pragma once

#include "enumerator/discover/report/report.h"

namespace rulesmith {

/// A copy of what a run has reported so far, to be written if the run is cut off. The rules are in
/// a store of their own, since that of the run may then be in the middle of a change.
class ReportSnapshot {
 public:
  /// `terms` is the run's store, which has all the variables and functions by now.
  ReportSnapshot(const TermStore& terms, Report report)
      : source_(terms), terms_(terms), report_(std::move(report)) {}

  /// If the rules are only to be counted, `copies_terms` can be false.
  void add(std::span<const Rule> rules, bool copies_terms);
  /// Takes all else from `report`, which begins with the rules that were added.
  void update(const Report& report);

  TermStore& terms() { return terms_; }
  Report& report() { return report_; }

 private:
  const TermStore& source_;
  TermStore terms_;
  Report report_;
};

}  // namespace rulesmith
