#pragma once

#include <string>

#include "enumerator/check/failure_policy.h"
#include "enumerator/check/finding.h"

// Writes the results of rewrite-check as text for people, and as JUnit XML for CI servers.

namespace rulesmith {

/// `file:line: verdict: name`, and for a fault the lines of its counterexample. Then the script or
/// the repair.
std::string to_text(const Finding& finding);
/// What was checked of the grammar, how many kinds of fault were found, and what is unchecked.
std::string to_text(const LintRemark& remark);
std::string to_text(const GrammarSummary& grammar);
/// What the rewriter accepts, how much of that was covered, and what is unchecked.
std::string to_text(const SurveySummary& survey);
/// `survey: breakdown: name`, and the lines of its script.
std::string to_text(const BreakdownReport& breakdown);
/// The lines that rank the causes of unsupported rules. Empty unless there are several such rules.
std::string describe_unsupported(const CheckReport& report);

/// How many rules have each verdict, as in "3 proved, 1 unsound", and how many terms are
/// unchecked. Without any finding, the count is "0 unsound".
std::string tally(const CheckReport& report);
/// A space and a sentence on how many rules a stopped run has checked. Empty if it checked all.
std::string describe_unfinished_rules(const CheckReport& report);

/// A JUnit XML document with a test case for each finding, for each grammar that has no faults or
/// was checked incompletely, and a failed one if the run was stopped. What was not really checked
/// is skipped, unless it fails under `policy`. No two cases of one file have the same name.
std::string to_junit(const CheckReport& report, FailurePolicy policy);

}  // namespace rulesmith
