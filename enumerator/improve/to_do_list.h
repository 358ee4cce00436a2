#pragma once

#include <vector>

#include "enumerator/discover/report/report.h"

namespace rulesmith::improve {

/// Orders `rules`, which have their merit, with the best first, and folds each rule into the first
/// that differs from it only in the order of operands, in sorts or in literals.
///
/// Proved rules come before the others. Rules with a score go by the files that they shrink, and
/// those tied to one width come last. Otherwise a rule is worth what it saves, halved for each
/// demand: each demand is taken to halve the chance of a match.
std::vector<Rule> as_to_do_list(const TermStore& terms, std::vector<Rule> rules);

}  // namespace rulesmith::improve
