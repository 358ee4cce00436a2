#pragma once

#include "rewrite-db/store/rules.h"

namespace rulesmith::db {

struct Merged {
  /// How many were added.
  size_t runs = 0;
  size_t rules = 0;
  size_t events = 0;
  /// The ids of the rules that each file has decided its own way, unaware of the other.
  std::vector<std::string> conflicts;
};

/// Adds what `database` lacks of `other`, wholly or not at all. The later of two decisions stands,
/// and the history keeps both. So merging again changes nothing, and the order does not matter.
Merged merge(Database& database, const Database& other);

}  // namespace rulesmith::db
