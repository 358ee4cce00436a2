#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "rewrite-db/store/journal.h"

// Optimistic concurrency: a reviewer says how the rules looked, and a change to one that looks
// different by now is refused, since it would overwrite work that the reviewer has not seen.

namespace rulesmith::db {

/// How one rule looked to the reviewer. A field that is not set is not compared.
struct Seen {
  std::optional<State> state{};
  std::optional<std::string> status{};
  std::optional<bool> flipped{};
  std::optional<std::string> note{};
  /// How many events the rule had. The count is not compared itself, but shows which events are
  /// new, and so reveals a decision, direction or note that was changed and changed back.
  std::optional<size_t> history{};
};

/// The keys are whole ids, not prefixes.
using SeenRules = std::map<std::string, Seen>;

/// The refusal of a request that would overwrite changes which the reviewer has not seen.
class Conflict : public Refusal {
 public:
  explicit Conflict(std::vector<std::string> ids);

  /// The rules that are no longer as they were seen.
  const std::vector<std::string>& ids() const { return ids_; }

 private:
  std::vector<std::string> ids_;
};

/// Compares the rules of one request with how they were seen.
class ConflictCheck {
 public:
  /// Throws Refusal if `seen` has a rule that `rules` lacks, since a mistyped id would check
  /// nothing.
  ConflictCheck(Database& database, const SeenRules& seen, std::span<const StoredRule> rules);

  /// Notes a conflict if `rule` is not as it was seen. Call this before changing the rule, and only
  /// if it is to change: a rule that is left as it is cannot be in conflict.
  void consider(const StoredRule& rule);
  /// Throws Conflict if `consider` has noted any conflict.
  void throw_if_any() const;

  /// The events of `rule` that the reviewer has not seen. Empty if `Seen::history` is not set.
  std::vector<Event> unseen_events(const StoredRule& rule) const;

 private:
  Database& database_;
  const SeenRules& seen_;
  std::vector<std::string> conflicting_ids_;
};

}  // namespace rulesmith::db
