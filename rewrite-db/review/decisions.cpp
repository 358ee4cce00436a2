#include "rewrite-db/review/decisions.h"

#include <algorithm>

#include <absl/container/flat_hash_set.h>
#include <fmt/format.h>

#include "rewrite-db/review/rule_reader.h"
#include "solver/rewriter/user_rules.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"

namespace rulesmith::db {
namespace {

std::optional<TermId> stray_variable(const TermStore& terms, TermId from, TermId to) {
  const size_t bound = variables_of(terms, {&from, 1}).size();
  const std::vector<TermId> all = variables_of(terms, std::array{from, to});
  return all.size() > bound ? std::optional(all[bound]) : std::nullopt;
}

void require_acceptable(const StoredRule& rule, const TermStore& terms, RuleReader& reader) {
  if (rule.status == kRefuted) {
    throw Refusal(fmt::format("{} cannot be accepted: it is refuted by a counterexample", rule.id));
  }
  reader.pattern(rule);  // It must be fit for export.
  const auto [lhs, rhs] = reader.unfolded(rule);
  const std::optional<TermId> stray = stray_variable(terms, lhs, rhs);
  if (!stray) return;
  throw Refusal(fmt::format(
      "{} cannot be accepted as {} -> {}: the right side has the variable {}, which the left "
      "lacks; {}",
      rule.id, shortened(rule.lhs), shortened(rule.rhs), shortened(to_smtlib(terms, *stray)),
      stray_variable(terms, rhs, lhs) ? "the other direction has that fault too"
                                      : "the other direction works"));
}

/// What `decision` would change of `rule`. Any verdict of a reviewer ends `implemented`, until a
/// run finds it so again.
Change change_for(const StoredRule& rule, const Decision& decision) {
  Change change;
  if (decision.state != rule.state()) change.decision = decision.state;
  if (change.decision && rule.implemented) change.implemented = false;
  // A direction goes with each acceptance, so that a merge cannot pair it with someone else's.
  if (change.decision == State::Accepted) change.flipped = rule.flipped;
  if (decision.flipped && decision.flipped != rule.flipped) change.flipped = decision.flipped;
  if (decision.note != rule.note) change.note = decision.note;
  return change;
}

std::string_view action_of(const Change& change) {
  if (change.decision)
    return change.decision == State::New ? "reopened" : name_of(*change.decision);
  return change.flipped ? "flipped" : "noted";
}

/// Rewrites left sides with all accepted rules, as `--rules` would, and reports the loops in which
/// one of `fresh` has a part. That finds most loops; none can find all.
std::vector<std::string> loop_warnings(Database& database,
                                       const absl::flat_hash_set<std::string>& fresh) {
  constexpr size_t kMostWarnings = 10;
  constexpr size_t kMostOlderTried = 2000;
  const auto is_fresh = [&](const std::string& id) { return fresh.contains(id); };
  std::vector<StoredRule> accepted = read_rules(database, {.only_settled = true});
  std::erase_if(accepted, [](const StoredRule& rule) {
    return rule.decision != State::Accepted || rule.status == kRefuted;
  });
  std::ranges::stable_partition(accepted, is_fresh, &StoredRule::id);

  std::vector<std::string> warnings;
  TermStore terms;
  RuleReader reader(terms);
  const auto rules = std::make_shared<RuleSet>();
  for (const StoredRule& rule : accepted) {
    if (rules->add(reader.pattern(rule), RuleSet::Use::AsWritten) && is_fresh(rule.id))
      warnings.push_back(rule.id + " loops: its left side matches every term");
  }
  accepted.resize(std::min(accepted.size(), fresh.size() + kMostOlderTried));
  const std::unique_ptr<Rewriter> rewriter = with_rules(make_none_rewriter, rules)(terms);
  absl::flat_hash_set<std::string> blamed;
  for (size_t i = 0, loops = 0; i < accepted.size() && loops < kMostWarnings; ++i) {
    try {
      if (!blamed.contains(accepted[i].id)) rewriter->rewrite(reader.unfolded(accepted[i]).lhs);
    } catch (const RewriteLoop& loop) {
      ++loops;
      const size_t known = blamed.size();
      blamed.insert(loop.rules().begin(), loop.rules().end());
      if (blamed.size() == known || std::ranges::none_of(loop.rules(), is_fresh)) continue;
      warnings.push_back(fmt::format("the accepted rules loop: {} is rewritten for ever by {}",
                                     shortened(accepted[i].lhs), fmt::join(loop.rules(), " and ")));
    }
  }
  return warnings;
}

}  // namespace

Receipt decide(Database& database, const std::string& author, const Decision& decision) {
  if (decision.state == State::Implemented)
    throw Refusal("only a run of rewrite-enum can find that a rule is implemented");
  TermStore terms;
  RuleReader reader(terms);
  Receipt receipt;
  absl::flat_hash_set<std::string> fresh;
  Journal journal(database, author);
  for (StoredRule& rule : find_rules(database, decision.ids)) {
    const Change change = change_for(rule, decision);
    if (change.flipped.value_or(rule.flipped) != rule.flipped) rule.flip();
    const bool is_accepted = change.decision.value_or(rule.decision) == State::Accepted;
    if (is_accepted && (decision.state || change.flipped)) {
      require_acceptable(rule, terms, reader);
      fresh.insert(rule.id);
    }
    if (!change.decision && !change.flipped && !change.note) continue;
    journal.record(rule.number, action_of(change), change);
    receipt.change = journal.time();
  }
  receipt.rules = find_rules(database, decision.ids);
  journal.commit();
  if (!fresh.empty()) receipt.warnings = loop_warnings(database, fresh);
  return receipt;
}

Receipt undo(Database& database, const std::string& author, Time change) {
  Journal journal(database, author);
  Receipt receipt{journal.time(), find_rules(database, journal.undo(change))};
  TermStore terms;
  RuleReader reader(terms);
  // Its direction may have been turned while it was not accepted.
  for (const StoredRule& rule : receipt.rules) {
    if (rule.decision == State::Accepted && rule.status != kRefuted)
      require_acceptable(rule, terms, reader);
  }
  journal.commit();
  return receipt;
}

}  // namespace rulesmith::db
