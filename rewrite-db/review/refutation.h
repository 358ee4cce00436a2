#pragma once

#include "enumerator/check/finding.h"
#include "rewrite-db/store/rules.h"

// The column `refutation`. It has the sides as they were found, and a Counterexample has them as
// the rule now stands.

namespace rulesmith::db {

std::string refutation_of(const StoredRule& rule, Counterexample point);

/// The entries have no sorts.
std::optional<Counterexample> counterexample_of(const StoredRule& rule);

}  // namespace rulesmith::db
