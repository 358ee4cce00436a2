#pragma once

#include "enumerator/check/finding.h"

namespace rulesmith {

/// Whether a finding or a grammar makes the check fail.
struct FailurePolicy {
  /// Anything short of a proof does.
  bool strict = false;

  bool fails(const Finding& finding) const {
    return !finding.in_baseline && (strict ? finding.verdict != RuleVerdict::Proved
                                           : finding.verdict == RuleVerdict::Unsound);
  }
  /// Its faults are findings of their own.
  bool fails(const GrammarSummary& grammar) const {
    return strict && grammar.max_size && (!grammar.exhaustive || grammar.unchecked() > 0);
  }
  bool fails(const CheckReport& report) const;
};

/// `file:line: verdict: name`, and for a fault the lines of its counterexample.
std::string to_text(const Finding& finding);
std::string to_text(const GrammarSummary& grammar);
/// How many rules have each verdict.
std::string tally(const CheckReport& report);
/// A sentence on how many rules a stopped run left without a verdict, after a space, or nothing.
std::string describe_unfinished_rules(const CheckReport& report);

/// No two cases of one file have the same name.
std::string to_junit(const CheckReport& report, FailurePolicy policy);

}  // namespace rulesmith
