#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rewrite-db/store/rules.h"

// The history of the rules: who changed what, and when. Every change to a stored rule goes through
// a Journal, which updates the rule and appends an event. This is unrelated to SQLite's own
// rollback journal.

namespace rulesmith::db {

/// Microseconds since 1970.
using Time = int64_t;
/// Formats a time as in 2026-03-01T09:30:00Z.
std::string iso_time(Time time);

/// The environment variable RULESMITH_AUTHOR, or else USER, or else the name of the user's account.
std::string default_author();

/// New values for the review of a rule. A field that is not set stays as it is.
struct Change {
  std::optional<State> decision{};
  std::optional<bool> flipped{};
  std::optional<bool> implemented{};
  std::optional<std::string> note{};
};

/// One entry in the history of a rule.
struct Event {
  int64_t rule = 0;  // The rule's number.
  Time time = 0;
  std::string author;
  std::string action;
  std::optional<int64_t> run;  // The run that caused the event, if any.
  Change change;
};

/// A transaction in which one author changes rules, all at one moment.
class Journal {
 public:
  Journal(Database& database, std::string author);

  /// The time of this journal's events. Every other event in the file is earlier, so the time also
  /// identifies this set of changes.
  Time time() const { return time_; }
  const std::string& author() const { return author_; }
  /// Marks all further events as caused by `run`.
  void attribute_to(int64_t run) { run_ = run; }

  /// Applies `change` to the rule with the number `rule`, and adds an event labelled `action`.
  void record(int64_t rule, std::string_view action, const Change& change);
  /// Changes a `tested` rule to `refuted` if there is a `refutation`, and else to `proved`. Returns
  /// false, and changes nothing, if the rule's status is not `tested`.
  bool record_verdict(int64_t rule, const std::optional<std::string>& refutation);
  void commit() { transaction_.commit(); }

 private:
  Database& database_;
  Transaction transaction_;
  std::string author_;
  Time time_;
  std::optional<int64_t> run_;
  Statement add_event_;
  Statement would_flip_;
  Statement apply_;
  Statement set_status_;
};

/// How to take back one event of a reviewer.
struct Reversal {
  std::string id;
  /// Puts back what the event replaced.
  Change change;
  /// Whether a field that the event set has another value by now. A field that was changed and
  /// changed back does not count.
  bool is_stale = false;
};

/// Returns a reversal for each rule that a reviewer changed at `time`.
std::vector<Reversal> read_reversals(Database& database, Time time);

/// The events of one rule or of all, by rule and then by time.
std::vector<Event> read_events(Database& database, std::optional<int64_t> rule = {});

}  // namespace rulesmith::db
