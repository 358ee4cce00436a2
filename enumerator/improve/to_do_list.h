#pragma once

#include <vector>

#include "enumerator/discover/report/report.h"

namespace rulesmith::improve {

/// An estimate of how seldom `rule` matches, as the number of times that the chance is halved. That
/// is once for each demand, and a few times more for what real terms seldom do.
double rarity_of(const TermStore& terms, const Rule& rule);

/// Orders `rules`, which have their merit, with the best first, and folds each rule into the first
/// that differs from it only in the order of operands, in sorts or in literals.
///
/// Proved rules come before the others. Rules with a score go by the files that they shrink, and
/// those tied to one width come last. Otherwise a rule is worth what it saves, over 2^rarity.
std::vector<Rule> as_to_do_list(const TermStore& terms, std::vector<Rule> rules);

}  // namespace rulesmith::improve
