#pragma once

#include "enumerator/check/survey/examiner.h"
#include "enumerator/check/survey/repertoire.h"

namespace rulesmith {

/// Whether the rewriter has failed in both trials in the same way: with a wrong answer, or with the
/// same kind of breakdown.
bool fails_alike(const TermStore& terms, const Trial& a, const Trial& b);

/// The trial of a smaller term on which the rewriter fails as in `failure`, or else `failure`. A
/// smaller term is taken only if the rewriter fails on it when that is all it is asked. Throws
/// Stopped.
Trial reduce(const Examiner& examiner, const Repertoire& repertoire, Trial failure);

}  // namespace rulesmith
