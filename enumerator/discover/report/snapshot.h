#pragma once

#include <span>
#include <utility>

#include "enumerator/discover/report/report.h"

namespace rulesmith {

/// A copy of what a run has reported so far, to be written if the watchdog cuts the run off. The
/// rules are copied to a separate term store, since the run's store may then be in the middle of a
/// change.
class ReportSnapshot {
 public:
  /// `terms` is the run's store. It must already have all variables and functions, and must outlive
  /// the snapshot.
  ReportSnapshot(const TermStore& terms, Report report)
      : source_(terms), terms_(terms), report_(std::move(report)) {}

  /// Appends `rules`. If they are only to be counted, `copies_terms` can be false, and their sides
  /// are then kNoTerm.
  void add(std::span<const Rule> rules, bool copies_terms);
  /// Copies every member of `report` except its rules. For each rule that was given to `add`, also
  /// copies its `widths`. `report.rules` must begin with the added rules.
  void update(const Report& report);

  TermStore& terms() { return terms_; }
  Report& report() { return report_; }

 private:
  const TermStore& source_;
  TermStore terms_;
  Report report_;
};

}  // namespace rulesmith
