#include "rewrite-db/review/conflicts.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include "solver/syntax/source.h"

// A rule is in conflict if a field has another value than the reviewer saw, or if an event that the
// reviewer has not seen sets a field that the reviewer saw. The second test finds a value that was
// changed and changed back.

namespace rulesmith::db {
namespace {

/// The message of a Conflict, which names the first rule and counts the other rules.
std::string conflict_text(std::span<const std::string> ids) {
  assert(!ids.empty());
  if (ids.size() == 1) return ids.front() + " has been changed since it was seen";
  return fmt::format("{} and {} more have been changed since they were seen", ids.front(),
                     ids.size() - 1);
}

/// Whether a field that is set in `seen` has another value in `rule`.
bool differs_from(const StoredRule& rule, const Seen& seen) {
  return (seen.state && seen.state != rule.state()) ||
         (seen.status && seen.status != rule.status) ||
         (seen.flipped && seen.flipped != rule.flipped) || (seen.note && seen.note != rule.note);
}

/// Whether `change` sets a field that the reviewer relies on.
bool sets_any_of(const Change& change, const Seen& seen) {
  return (seen.state && change.decision) || (seen.flipped && change.flipped) ||
         (seen.note && change.note);
}

}  // namespace

Conflict::Conflict(std::vector<std::string> ids)
    : Refusal(conflict_text(ids)), ids_(std::move(ids)) {}

ConflictCheck::ConflictCheck(Database& database, const SeenRules& seen,
                             std::span<const StoredRule> rules)
    : database_(database), seen_(seen) {
  absl::flat_hash_set<std::string_view> ids;
  for (const StoredRule& rule : rules) ids.insert(rule.id);
  for (const auto& [id, as_seen] : seen) {
    if (!ids.contains(id))
      throw Refusal(fmt::format("'{}' is not the whole id of one of these rules", shortened(id)));
  }
}

void ConflictCheck::consider(const StoredRule& rule) {
  const auto found = seen_.find(rule.id);
  if (found == seen_.end()) return;
  const Seen& seen = found->second;
  const auto is_relevant = [&](const Event& event) { return sets_any_of(event.change, seen); };
  if (differs_from(rule, seen) || std::ranges::any_of(unseen_events(rule), is_relevant))
    conflicting_ids_.push_back(rule.id);
}

void ConflictCheck::throw_if_any() const {
  if (!conflicting_ids_.empty()) throw Conflict(conflicting_ids_);
}

std::vector<Event> ConflictCheck::unseen_events(const StoredRule& rule) const {
  const auto found = seen_.find(rule.id);
  const std::optional<size_t> history = found == seen_.end() ? std::nullopt : found->second.history;
  if (!history) return {};
  std::vector<Event> events = read_events(database_, rule.number);
  // The events are in order of time, and the reviewer is taken to have seen the earliest.
  const size_t seen_count = std::min(*history, events.size());
  events.erase(events.begin(), events.begin() + static_cast<ptrdiff_t>(seen_count));
  return events;
}

}  // namespace rulesmith::db
