#pragma once

#include "rewrite-db/store/rules.h"
#include "solver/term/term_store.h"

namespace rulesmith::db {

/// What a rule's promise is worked out from. Both depend on its direction.
struct Measures {
  /// The symbols of the left side, less its distinct variables.
  int64_t demands = 0;
  /// The symbols of the left side, less those of the right.
  int64_t reduction = 0;
};

Measures measures_of(const TermStore& terms, TermId lhs, TermId rhs);
/// In the direction that was chosen for the rule. Throws InputError if its text is damaged.
Measures measures_of(const StoredRule& rule);

}  // namespace rulesmith::db
