#pragma once

#include <vector>

#include "enumerator/check/survey/examiner.h"
#include "enumerator/check/survey/repertoire.h"
#include "enumerator/check/survey/survey_summary.h"

namespace rulesmith {

/// What asking a rewriter has shown.
struct ProbeResult {
  Repertoire repertoire;
  /// The applications on which the rewriter broke down.
  std::vector<Trial> breakdowns{};
};

/// Finds the sorts, leaves and signatures that the rewriter accepts, and lists their names in
/// `summary`. Throws RewriterFailure if it accepts no operator or hangs on a variable, and Stopped.
ProbeResult probe(const Examiner& examiner, SurveySummary& summary);

}  // namespace rulesmith
