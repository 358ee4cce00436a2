#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rewrite-db/review/conflicts.h"

// What a reviewer can do: accept, reject, reopen, flip or annotate rules, and undo such a change.
// The command line and the review page both go through these functions.

namespace rulesmith::db {

/// What a reviewer asks for. A field that is not set stays as it is.
struct Decision {
  std::vector<std::string> ids;  // Or their prefixes.
  std::optional<State> state{};
  /// Whether the direction is to be the reverse of the one in which the rule was found.
  std::optional<bool> flipped{};
  std::optional<std::string> note{};
  SeenRules seen{};
};

/// A reviewer's request to take back the change that `Receipt::change` names.
struct Undo {
  Time change = 0;
  /// If set, only the rules with these whole ids are restored.
  std::optional<std::vector<std::string>> ids{};
  SeenRules seen{};
};

/// The outcome of a decision or an undo, with the rules as they are afterwards.
struct Receipt {
  /// Names the change for `undo`. It is empty if the rules were as requested already. The exception
  /// is a decision that was sent twice, which this author has already made in an event after the
  /// history that was seen: then this names the first change.
  std::optional<Time> change;
  std::vector<StoredRule> rules;
  std::vector<std::string> warnings{};
};

/// Applies `decision` to all of its rules or to none, and returns once that is on the disk. Throws
/// Refusal if an id does not name exactly one rule, or if the state is `Implemented`. Also throws
/// Refusal if it would accept a rule that is refuted, is too large to export, or has a
/// `fault_of_direction`. Throws Conflict if it would change a rule that is not as it
/// was seen. Warns if it finds that the accepted rules loop as a result.
Receipt decide(Database& database, const std::string& author, const Decision& decision);

/// Restores what a change replaced, for all of the rules or for none. Throws Conflict if it would
/// change a rule that is not as it was seen. For a rule that is not in `seen`, it throws Refusal if
/// a field that the change set has another value by now. Also throws Refusal if there is no such
/// change, or if an unrefuted rule would end up accepted although `decide` would refuse it.
Receipt undo(Database& database, const std::string& author, const Undo& request);

}  // namespace rulesmith::db
