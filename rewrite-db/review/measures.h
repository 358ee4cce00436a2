#pragma once

#include <cstdint>

#include "enumerator/discover/report/report.h"
#include "rewrite-db/store/rules.h"

namespace rulesmith::db {

/// Two counts that estimate how useful a rule is, from which `promise` in ranking.h is computed.
/// Both depend on the rule's direction. For (bvand x x) -> x, both are 2.
struct Measures {
  /// How many conditions a term must meet to match: the number of symbols of the left side, less
  /// the number of its distinct variables that match any term. A rule's own condition adds one.
  int64_t demands = 0;
  /// The symbols of the left side, less the symbols of the right side. A subterm that will be
  /// folded to a literal, such as (bvsub c0 #x01), is one symbol.
  int64_t reduction = 0;
};

Measures measures_of(const TermStore& terms, const Rule& rule);
/// The measures in the direction that the reviewer has chosen. Throws InputError if the rule's text
/// is damaged.
Measures measures_of(const StoredRule& rule);

}  // namespace rulesmith::db
