#pragma once

#include <string>

#include "enumerator/check/finding.h"
#include "enumerator/check/survey/examiner.h"

// Turns a failure of a rewriter into what its developers need: a script that shows it.

namespace rulesmith {

/// Makes `finding` unsound, with a counterexample and a script for the wrong answer in `failure`.
/// Asks the rewriter about variants that are easier to check. Throws Stopped.
void report_wrong_answer(const Examiner& examiner, const Trial& failure, Finding& finding);

/// The report of the breakdown in `failure`, without a name and a count.
BreakdownReport report_breakdown(const TermStore& terms, const Trial& failure);

}  // namespace rulesmith
