#include "rewrite-db/review/decisions.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <fmt/format.h>

#include "rewrite-db/review/direction.h"
#include "rewrite-db/review/loops.h"
#include "rewrite-db/review/rule_reader.h"

// `decide` and `undo` record their changes first, and throw afterwards if there was a conflict or
// an objection, which rolls the journal's transaction back.

namespace rulesmith::db {
namespace {

/// Collects the reasons why rules cannot be accepted, so that one error message shows them all.
class AcceptanceCheck {
 public:
  void consider(const StoredRule& rule) {
    if (rule.status == kRefuted) {
      reasons_.push_back(rule.id + " cannot be accepted: it is refuted by a counterexample");
      return;
    }
    reader_.pattern(rule);  // Throws Refusal if the rule is too large to export.

    const Rule unfolded = reader_.unfolded(rule);
    const std::optional<std::string> fault = fault_of_direction(terms_, unfolded);
    if (!fault) return;
    reasons_.push_back(fmt::format(
        "{} cannot be accepted as {} -> {}: {}; the other direction {}", rule.id,
        shortened(rule.lhs), shortened(rule.rhs), *fault,
        fault_of_direction(terms_, reversed(unfolded)) ? "has that fault too" : "works"));
  }

  /// Throws Refusal if `consider` has found any reason.
  void throw_if_any() const {
    if (!reasons_.empty()) throw Refusal(fmt::format("{}", fmt::join(reasons_, "\n")));
  }

 private:
  TermStore terms_;
  RuleReader reader_{terms_};
  std::vector<std::string> reasons_;
};

/// Returns the fields of `rule` that `decision` would set. A new decision clears `implemented`,
/// until a run finds again that the rule is implemented.
Change change_for(const StoredRule& rule, const Decision& decision) {
  Change change;
  if (decision.state != rule.state()) change.decision = decision.state;
  if (change.decision && rule.implemented) change.implemented = false;
  // An acceptance always records its direction, so that a merge cannot pair it with a direction
  // that someone else chose.
  if (change.decision == State::Accepted) change.flipped = rule.flipped;
  if (decision.flipped && decision.flipped != rule.flipped) change.flipped = decision.flipped;
  if (decision.note != rule.note) change.note = decision.note;
  return change;
}

/// The word for a reviewer's change in the history.
std::string_view action_of(const Change& change) {
  if (change.decision)
    return change.decision == State::New ? "reopened" : name_of(*change.decision);
  return change.flipped ? "flipped" : "noted";
}

/// Whether `change` gives any field of `rule` a different value.
bool alters(const Change& change, const StoredRule& rule) {
  return (change.decision && change.decision != rule.decision) ||
         (change.flipped && change.flipped != rule.flipped) ||
         (change.implemented && change.implemented != rule.implemented) ||
         (change.note && change.note != rule.note);
}

/// Returns the time of the event among `events` in which `author` already made `decision`, if any.
/// A client that got no answer sends its decision again, and still needs that time in order to undo
/// it.
std::optional<Time> earlier_delivery(std::span<const Event> events, const std::string& author,
                                     const Decision& decision) {
  const auto found = std::ranges::find_if(events, [&](const Event& event) {
    const Change& change = event.change;
    const bool is_by_this_reviewer =
        event.author == author && !event.run && event.action == action_of(change);
    const bool has_same_effect = change.decision == decision.state &&
                                 change.note == decision.note &&
                                 (!decision.flipped || change.flipped == decision.flipped);
    return is_by_this_reviewer && has_same_effect;
  });
  return found == events.end() ? std::nullopt : std::optional(found->time);
}

}  // namespace

Receipt decide(Database& database, const std::string& author, const Decision& decision) {
  if (decision.state == State::Implemented)
    throw Refusal("only a run of rewrite-enum can find that a rule is implemented");

  AcceptanceCheck acceptance;
  Receipt receipt;
  absl::flat_hash_set<std::string> newly_accepted;
  Journal journal(database, author);
  std::vector<StoredRule> rules = find_rules(database, decision.ids);
  ConflictCheck conflicts(database, decision.seen, rules);
  for (StoredRule& rule : rules) {
    const Change change = change_for(rule, decision);
    const bool is_altered = alters(change, rule);
    if (is_altered) conflicts.consider(rule);

    if (change.flipped.value_or(rule.flipped) != rule.flipped) rule.flip();
    const bool is_accepted = change.decision.value_or(rule.decision) == State::Accepted;
    if (is_accepted && (decision.state || change.flipped)) {
      acceptance.consider(rule);
      newly_accepted.insert(rule.id);
    }

    if (is_altered) {
      journal.record(rule.number, action_of(change), change);
      receipt.change = journal.time();
    } else if (!receipt.change) {
      receipt.change = earlier_delivery(conflicts.unseen_events(rule), author, decision);
    }
  }
  conflicts.throw_if_any();
  acceptance.throw_if_any();

  // The search for loops comes after the commit, so that it holds no lock.
  receipt.rules = find_rules(database, decision.ids);
  std::vector<StoredRule> accepted;
  if (!newly_accepted.empty()) accepted = read_accepted(database);
  journal.commit();
  receipt.warnings = loop_warnings(std::move(accepted), newly_accepted);
  return receipt;
}

Receipt undo(Database& database, const std::string& author, const Undo& request) {
  Journal journal(database, author);
  std::vector<Reversal> reversals = read_reversals(database, request.change);
  if (reversals.empty()) throw Refusal("there is no such change to undo");
  if (request.ids) {
    const absl::flat_hash_set<std::string> wanted(request.ids->begin(), request.ids->end());
    std::erase_if(reversals, [&](const Reversal& each) { return !wanted.contains(each.id); });
    if (reversals.empty()) throw Refusal("none of these is the whole id of a rule of that change");
  }

  std::vector<std::string> ids(reversals.size());
  std::ranges::transform(reversals, ids.begin(), &Reversal::id);
  const std::vector<StoredRule> rules = find_rules(database, request.ids.value_or(ids));
  absl::flat_hash_map<std::string_view, const StoredRule*> by_id;
  for (const StoredRule& rule : rules) by_id[rule.id] = &rule;

  ConflictCheck conflicts(database, request.seen, rules);
  Receipt receipt;
  for (const auto& [id, change, is_stale] : reversals) {
    const StoredRule& rule = *by_id.at(id);
    if (!request.seen.contains(id)) {
      if (is_stale) throw Refusal(fmt::format("{} has been changed again since", id));
    } else if (!alters(change, rule)) {
      continue;
    }
    conflicts.consider(rule);
    journal.record(rule.number, "undone", change);
    receipt.change = journal.time();
  }
  conflicts.throw_if_any();

  receipt.rules = find_rules(database, ids);
  AcceptanceCheck acceptance;
  // An undo can make a rule accepted again, and the rule may have been flipped in the meantime.
  for (const StoredRule& rule : receipt.rules) {
    if (rule.decision == State::Accepted && rule.status != kRefuted) acceptance.consider(rule);
  }
  acceptance.throw_if_any();
  journal.commit();
  return receipt;
}

}  // namespace rulesmith::db
