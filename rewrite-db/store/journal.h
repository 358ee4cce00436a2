#pragma once

#include "rewrite-db/store/rules.h"

// Who changed what when. Every change to a stored rule goes through here.

namespace rulesmith::db {

/// Microseconds since 1970.
using Time = int64_t;
/// As in 2026-03-01T09:30:00Z.
std::string iso_time(Time time);

/// RULESMITH_AUTHOR, or else the name of the account.
std::string default_author();

/// What is not set stays as it is.
struct Change {
  std::optional<State> decision{};
  std::optional<bool> flipped{};
  std::optional<bool> implemented{};
  std::optional<std::string> note{};
};

struct Event {
  int64_t rule = 0;
  Time time = 0;
  std::string author;
  std::string action;
  std::optional<int64_t> run;
  Change change;
};

/// A transaction in which one author changes rules, all at one moment.
class Journal {
 public:
  Journal(Database& database, std::string author);

  /// Later than every other event in the file, so it also names this set of changes.
  Time time() const { return time_; }
  const std::string& author() const { return author_; }
  /// The events from now on were caused by this run.
  void attribute_to(int64_t run) { run_ = run; }

  void record(int64_t rule, std::string_view action, const Change& change);
  /// Makes a `tested` rule `proved`, or `refuted` if there is a `refutation`. Says if it was one.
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
  /// Whether what the event set has been changed since.
  bool is_stale = false;
};

/// One for each rule that a reviewer changed at `time`.
std::vector<Reversal> read_reversals(Database& database, Time time);

/// The events of one rule or of all, by rule and then by time.
std::vector<Event> read_events(Database& database, std::optional<int64_t> rule = {});

}  // namespace rulesmith::db
