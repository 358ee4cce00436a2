#pragma once

#include <map>

#include "rewrite-db/store/journal.h"

// Optimistic concurrency: a reviewer says how the rules looked, and a change to one that looks
// different by now is refused, since it would overwrite work that the reviewer has not seen.

namespace rulesmith::db {

/// How one rule looked. What is not set is not compared.
struct Seen {
  std::optional<State> state{};
  std::optional<std::string> status{};
  std::optional<bool> flipped{};
  std::optional<std::string> note{};
  /// The number of its events. With it, a value that was changed and changed back is noticed too.
  std::optional<size_t> history{};
};

/// By whole id.
using SeenRules = std::map<std::string, Seen>;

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

  /// Call it before `rule` is changed. A rule that is left as it is cannot be in conflict.
  void consider(const StoredRule& rule);
  /// Throws Conflict if there are any.
  void raise() const;

  /// The events of `rule` beyond the history that was seen. None if no history was given.
  std::vector<Event> unseen_events(const StoredRule& rule) const;

 private:
  Database& database_;
  const SeenRules& seen_;
  std::vector<std::string> found_;
};

}  // namespace rulesmith::db
