#pragma once

#include <optional>
#include <string>

#include "enumerator/check/finding.h"
#include "rewrite-db/store/rules.h"

// Converts between a Counterexample and the JSON in the column `refutation`. The column has the
// values of the sides in the direction in which the rule was found, and a Counterexample has them
// in the rule's present direction.

namespace rulesmith::db {

/// Returns the JSON that stores `point` as a counterexample to `rule`.
std::string refutation_of(const StoredRule& rule, Counterexample point);

/// Returns the stored counterexample, if `rule` has one. Its entries have empty sorts.
std::optional<Counterexample> counterexample_of(const StoredRule& rule);

}  // namespace rulesmith::db
