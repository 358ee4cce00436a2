#pragma once

#include "rewrite-db/review/conflicts.h"

namespace rulesmith::db {

/// What a reviewer asks for. What is not set stays as it is.
struct Decision {
  std::vector<std::string> ids;  // Or their prefixes.
  std::optional<State> state{};
  /// Against the direction in which the rule was found.
  std::optional<bool> flipped{};
  std::optional<std::string> note{};
  SeenRules seen{};
};

/// A reviewer's wish to take back a change.
struct Undo {
  Time change = 0;
  /// Only for these of its rules, by whole id.
  std::optional<std::vector<std::string>> ids{};
  SeenRules seen{};
};

struct Receipt {
  /// What to undo it by. There is none if the rules were as asked already, unless it was this
  /// author who made them so, after the history that was seen: then the decision is one sent again.
  std::optional<Time> change;
  std::vector<StoredRule> rules;
  std::vector<std::string> warnings{};
};

/// Applies `decision` to all of its rules or to none, and returns once that is on the disk. Throws
/// Refusal if it would accept a refuted rule, or one whose right side has a variable that its left
/// lacks, and Conflict if it would change one that is not as it was seen. Warns if the accepted
/// rules come to loop.
Receipt decide(Database& database, const std::string& author, const Decision& decision);

/// Throws Conflict if it would change a rule that is not as it was seen. For a rule that is not in
/// `seen`, it throws Refusal if what the change set has been changed since.
Receipt undo(Database& database, const std::string& author, const Undo& request);

}  // namespace rulesmith::db
