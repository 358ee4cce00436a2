#pragma once

#include <string>

#include "enumerator/check/finding.h"

// Writes the results of rewrite-check as text for people, and as JUnit XML for CI servers.

namespace rulesmith {

/// Whether a finding or a grammar makes the check fail.
struct FailurePolicy {
  /// Whether anything short of a proof fails. Otherwise only an unsound rule does.
  bool strict = false;

  bool fails(const Finding& finding) const {
    if (finding.in_baseline) return false;
    return strict ? finding.verdict != RuleVerdict::Proved
                  : finding.verdict == RuleVerdict::Unsound;
  }
  /// A grammar fails only by being checked incompletely. Its faults are findings of their own.
  bool fails(const GrammarSummary& grammar) const {
    return strict && grammar.max_size && (!grammar.exhaustive || grammar.unchecked() > 0);
  }
  bool fails(const CheckReport& report) const;
};

/// `file:line: verdict: name`, and for a fault the lines of its counterexample. Then the repair.
std::string to_text(const Finding& finding);
/// What was checked of the grammar, how many kinds of fault were found, and what is unchecked.
std::string to_text(const GrammarSummary& grammar);
/// How many rules have each verdict, as in "3 proved, 1 unsound".
std::string tally(const CheckReport& report);
/// A space and a sentence on how many rules a stopped run has checked. Empty if it checked all.
std::string describe_unfinished_rules(const CheckReport& report);

/// A JUnit XML document with a test case for each finding, for each grammar that has no faults or
/// fails under `policy`, and a failed one if the run was stopped. No two cases of one file have the
/// same name.
std::string to_junit(const CheckReport& report, FailurePolicy policy);

}  // namespace rulesmith
