#include "rewrite-db/store/journal.h"

#include <algorithm>
#include <cassert>
#include <chrono>
#include <cstdlib>
#include <utility>

#include <fmt/chrono.h>
#include <pwd.h>
#include <unistd.h>

// The tables store a direction, which means the same in every file, and the C++ types have
// `flipped`, which is relative to how this file found the rule. The SQL converts between the two
// with `!=` as exclusive or: flipped = (direction != found_as).

namespace rulesmith::db {
namespace {

Time now() {
  const auto elapsed = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::microseconds>(elapsed).count();
}

/// SQL for the value that a column had before the event `e`, or NULL if `e` does not set it.
std::string value_before(std::string_view column, std::string_view initial_value) {
  return fmt::format(R"(iif(e.{0} IS NULL, NULL, coalesce(
      (SELECT {0} FROM events WHERE rule = e.rule AND time < e.time AND {0} IS NOT NULL
       ORDER BY time DESC), {1})))",
                     column, initial_value);
}

}  // namespace

std::string iso_time(Time time) { return fmt::format("{:%FT%T}Z", fmt::gmtime(time / 1'000'000)); }

std::string default_author() {
  for (const char* variable : {"RULESMITH_AUTHOR", "USER"}) {
    const char* name = std::getenv(variable);
    if (name != nullptr && *name != '\0') return name;
  }
  const passwd* account = getpwuid(geteuid());
  return account != nullptr ? account->pw_name : fmt::format("user {}", geteuid());
}

Journal::Journal(Database& database, std::string author)
    : database_(database),
      transaction_(database, Transaction::kWrite),
      author_(std::move(author)),
      time_(std::max(now(), database.query_integer("SELECT max(time) + 1 FROM events"))),
      // ?1 rule, ?2 decision, ?3 flipped, ?4 implemented, ?5 note, and then time, author, action
      // and run. `found_as != ?3` turns `flipped` into a direction, and is NULL if ?3 is.
      add_event_(database, R"(
        INSERT INTO events (rule, decision, direction, implemented, note, time, author, action, run)
        VALUES (?1, ?2, (SELECT found_as != ?3 FROM rules WHERE number = ?1), ?4, ?5, ?, ?, ?, ?))"),
      // Takes a rule and the wanted `flipped`. The inner `!=` gives the rule's present `flipped`,
      // where a NULL direction means as found.
      would_flip_(database, R"(
        SELECT 1 FROM rules WHERE number = ? AND (coalesce(direction, found_as) != found_as) != ?)"),
      // ?1 to ?5 are as for `add_event_`. A NULL leaves its column as it is.
      apply_(database, R"(
        UPDATE rules
        SET decision = coalesce(?2, decision), direction = coalesce(found_as != ?3, direction),
            implemented = coalesce(?4, implemented), note = coalesce(?5, note)
        WHERE number = ?1)"),
      set_status_(database, R"(
        UPDATE rules SET status = ?, refutation = ? WHERE number = ? AND status = 'tested')") {}

void Journal::record(int64_t rule, std::string_view action, const Change& change) {
  assert(change.decision != State::Implemented);

  const auto decision = change.decision ? std::optional(name_of(*change.decision)) : std::nullopt;
  add_event_.run(rule, decision, change.flipped, change.implemented, change.note, time_, author_,
                 action, run_);
  if (change.flipped && would_flip_.with(rule, change.flipped).first())
    toggle_score_hidden(database_, rule);
  apply_.run(rule, decision, change.flipped, change.implemented, change.note);
}

bool Journal::record_verdict(int64_t rule, const std::optional<std::string>& refutation) {
  const std::string_view status = refutation ? kRefuted : kProved;
  set_status_.run(status, refutation, rule);
  if (database_.rows_changed() == 0) return false;
  record(rule, status, {});
  return true;
}

std::vector<Reversal> read_reversals(Database& database, Time time) {
  // The columns are the id, the four values before the event, and `is_stale`. `!= found_as` turns
  // the earlier direction into `flipped`. A reviewer's event has no run.
  Statement query(
      database,
      fmt::format(R"(
      SELECT id, {}, {} != found_as, {}, {},
             e.decision != r.decision OR e.direction != r.direction
             OR e.implemented != r.implemented OR e.note != r.note
      FROM events e JOIN rules r ON number = rule
      WHERE time = ? AND run IS NULL AND coalesce(e.decision, e.direction, e.note) IS NOT NULL)",
                  value_before("decision", "'new'"), value_before("direction", "found_as"),
                  value_before("implemented", "0"), value_before("note", "''")));
  std::vector<Reversal> reversals;
  Reversal reversal;
  Change& change = reversal.change;
  std::optional<std::string_view> decision;
  query.with(time);
  while (query.next(reversal.id, decision, change.flipped, change.implemented, change.note,
                    reversal.is_stale)) {
    change.decision = decision ? std::optional(state_named(*decision)) : std::nullopt;
    reversals.push_back(reversal);
  }
  return reversals;
}

std::vector<Event> read_events(Database& database, std::optional<int64_t> rule) {
  // `e.direction != found_as` is the event's `flipped`, or NULL if the event sets no direction.
  Statement query(database, R"(
      SELECT rule, time, author, action, run,
             e.decision, e.direction != found_as, e.implemented, e.note
      FROM events e JOIN rules ON number = rule
      WHERE rule BETWEEN ? AND ? ORDER BY rule, time, author, action)");
  query.with(rule.value_or(0), rule.value_or(INT64_MAX));
  std::vector<Event> events;
  Event event;
  Change& change = event.change;
  std::optional<std::string_view> decision;
  while (query.next(event.rule, event.time, event.author, event.action, event.run, decision,
                    change.flipped, change.implemented, change.note)) {
    change.decision = decision ? std::optional(state_named(*decision)) : std::nullopt;
    events.push_back(event);
  }
  return events;
}

}  // namespace rulesmith::db
