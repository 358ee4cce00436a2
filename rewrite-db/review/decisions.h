#pragma once

#include "rewrite-db/store/journal.h"

namespace rulesmith::db {

/// What a reviewer asks for. What is not set stays as it is.
struct Decision {
  std::vector<std::string> ids;  // Or their prefixes.
  std::optional<State> state{};
  /// Against the direction in which the rule was found.
  std::optional<bool> flipped{};
  std::optional<std::string> note{};
};

struct Receipt {
  /// What to undo it by. There is none if the rules were as asked already.
  std::optional<Time> change;
  std::vector<StoredRule> rules;
  std::vector<std::string> warnings{};
};

/// Applies `decision` to all of its rules or to none, and returns once that is on the disk. Throws
/// Refusal if it would accept a refuted rule, or one whose right side has a variable that its left
/// lacks. Warns if the accepted rules come to loop.
Receipt decide(Database& database, const std::string& author, const Decision& decision);

/// Takes back a change. Throws Refusal if its rules have moved on since.
Receipt undo(Database& database, const std::string& author, Time change);

}  // namespace rulesmith::db
