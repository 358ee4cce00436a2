#include "rewrite-db/store/rules.h"

#include <algorithm>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <fmt/format.h>

#include "solver/syntax/source.h"

// Reads stored rules, and writes their scores.
//
// Two columns are encoded. A rule is flipped if its `direction` is set and differs from `found_as`;
// journal.cpp has the reason. And a negative `scores.files` marks a score that is hidden because it
// is for the rule's other direction.

namespace rulesmith::db {
namespace {

/// Reads the rules that meet an SQL condition, all from one snapshot of the database. The condition
/// may have parameters, and may end in ORDER BY and LIMIT clauses.
class RuleQuery {
 public:
  RuleQuery(Database& database, std::string_view condition)
      : snapshot_(database, Transaction::kRead),
        select_signature_(database,
                          "SELECT variables, definitions FROM signatures WHERE number = ?"),
        sightings_(database, "SELECT rule, run FROM sightings WHERE rule >= ? ORDER BY rule, run"),
        rules_(database, fmt::format(R"(
          SELECT number, id, signature, lhs, rhs, coalesce(direction, found_as) != found_as,
                 size, demands, reduction, status, refutation, widths, decision, implemented, note,
                 matches, files, saved, examples, condition, saves, rarity, variants, sources
          FROM rules LEFT JOIN scores ON scores.rule = number AND files >= 0 WHERE {})",
                                     condition)) {}

  /// Appends the rules that meet the condition with these parameters.
  template <class... Values>
  void read(std::vector<StoredRule>& found, const Values&... values) {
    rules_.with(values...);
    StoredRule rule;
    while (next(rule)) {
      found.push_back(std::move(rule));
      rule = StoredRule();
    }
  }

 private:
  bool next(StoredRule& rule) {
    int64_t signature = 0;
    bool flipped = false;
    std::string_view decision;
    std::optional<int64_t> matches;
    Score score;
    if (!rules_.next(rule.number, rule.id, signature, rule.lhs, rule.rhs, flipped, rule.size,
                     rule.demands, rule.reduction, rule.status, rule.refutation, rule.widths,
                     decision, rule.implemented, rule.note, matches, score.files, score.saved,
                     score.examples, rule.condition, rule.saving.amount, rule.saving.rarity,
                     rule.saving.variants, rule.saving.sources))
      return false;

    rule.signature = signature_numbered(signature);
    rule.decision = state_named(decision);
    read_runs(rule);
    if (rule.status == kRefuted) rule.saving = {};
    if (flipped) rule.flip();
    if (matches) rule.score = {*matches, score.files, score.saved, std::move(score.examples)};
    return true;
  }

  /// Fills `rule.runs` from the table `sightings`, which has a row for each run that reported a
  /// rule. Rules mostly come in order of their numbers, and then the cursor never has to seek.
  void read_runs(StoredRule& rule) {
    if (cursor_rule_ != rule.number) {
      sightings_.with(rule.number);
      next_sighting();
    }
    while (cursor_rule_ == rule.number) {
      rule.runs.push_back(cursor_run_);
      next_sighting();
    }
  }

  void next_sighting() {
    if (!sightings_.next(cursor_rule_, cursor_run_)) cursor_rule_ = 0;
  }

  const std::shared_ptr<const Signature>& signature_numbered(int64_t number) {
    std::shared_ptr<const Signature>& cached = signature_cache_[number];
    if (cached) return cached;
    Signature stored;
    stored.number = number;
    select_signature_.with(number).first(stored.variables, stored.definitions);
    cached = std::make_shared<Signature>(std::move(stored));
    return cached;
  }

  Transaction snapshot_;
  Statement select_signature_;
  Statement sightings_;
  Statement rules_;
  // The current row of `sightings_`. `cursor_rule_` is 0 if there is none.
  int64_t cursor_rule_ = 0;
  int64_t cursor_run_ = 0;
  absl::flat_hash_map<int64_t, std::shared_ptr<const Signature>> signature_cache_;
};

/// The id in a name that an export gives a rule, such as `rule-74ae` or `@src_rule_74ae`. Any other
/// text stays as it is.
std::string_view without_export_prefix(std::string_view text) {
  constexpr size_t kShortestId = 4;
  for (const std::string_view prefix : {"rule-", "rule_"}) {
    const size_t start = text.find(prefix);
    if (start == std::string_view::npos) continue;
    const std::string_view id = text.substr(start + prefix.size());
    const bool is_id = id.find_first_not_of("0123456789abcdef") == std::string_view::npos;
    if (is_id && id.size() >= kShortestId) return id;
  }
  return text;
}

/// Returns the first column of every row.
std::vector<std::string> read_texts(Database& database, std::string_view sql) {
  std::vector<std::string> texts;
  Statement query(database, sql);
  std::string text;
  while (query.next(text)) texts.push_back(text);
  return texts;
}

}  // namespace

State state_named(std::string_view name) {
  const auto* found = std::ranges::find(kStateNames, name);
  if (found == kStateNames.end()) {
    throw Refusal(
        fmt::format("'{}' is not one of {}", shortened(name), fmt::join(kStateNames, "|")));
  }
  return static_cast<State>(found - kStateNames.begin());
}

std::vector<StoredRule> read_rules(Database& database, const RuleFilter& filter) {
  const auto state = filter.state ? std::optional(name_of(*filter.state)) : std::nullopt;
  const auto decision = filter.decision ? std::optional(name_of(*filter.decision)) : std::nullopt;
  const auto text = filter.text ? std::optional(without_export_prefix(*filter.text)) : std::nullopt;
  std::vector<StoredRule> rules;
  rules.reserve(static_cast<size_t>(database.query_integer("SELECT max(number) FROM rules")));
  // The parameters are 1 state, 2 status, 3 size, 4 run, 5 not_in_run, 6 text and 7 decision.
  RuleQuery(database, R"(
        (?1 IS NULL OR ?1 = iif(implemented, 'implemented', decision))
    AND (?2 IS NULL OR ?2 = status)
    AND (?3 IS NULL OR ?3 = size)
    AND (?4 IS NULL OR EXISTS (SELECT 1 FROM sightings WHERE rule = number AND run = ?4))
    AND (?5 IS NULL OR NOT EXISTS (SELECT 1 FROM sightings WHERE rule = number AND run = ?5))
    AND (?6 IS NULL OR instr(id, ?6) OR instr(lhs, ?6) OR instr(rhs, ?6) OR instr(note, ?6)
                    OR instr(condition, ?6))
    AND (?7 IS NULL OR ?7 = decision)
    ORDER BY number)")
      .read(rules, state, filter.status, filter.size, filter.run, filter.not_in_run, text,
            decision);
  return rules;
}

std::vector<StoredRule> read_accepted(Database& database) {
  std::vector<StoredRule> rules;
  RuleQuery(database, "decision = 'accepted' AND status != 'refuted' ORDER BY number").read(rules);
  return rules;
}

std::vector<std::string> read_settled_ids(Database& database) {
  return read_texts(database, "SELECT id FROM rules WHERE decision != 'new' OR status = 'refuted'");
}

std::vector<StoredRule> find_rules(Database& database, std::span<const std::string> prefixes) {
  // Ids are hexadecimal, so all that begin with a prefix sort before the prefix followed by 'g'.
  // Two rows are enough to show that the prefix is ambiguous.
  RuleQuery query(database, "id >= lower(?1) AND id < lower(?1) || 'g' ORDER BY id LIMIT 2");
  std::vector<StoredRule> rules;
  absl::flat_hash_set<int64_t> seen;
  for (const std::string& prefix : prefixes) {
    std::vector<StoredRule> found;
    if (!prefix.empty()) query.read(found, without_export_prefix(prefix));
    if (found.empty())
      throw Refusal(fmt::format("no rule has an id that begins with '{}'", shortened(prefix)));
    if (found.size() > 1) {
      throw Refusal(fmt::format("'{}' is ambiguous: both {} and {} begin with it", prefix,
                                found[0].id, found[1].id));
    }
    const bool is_new = seen.insert(found[0].number).second;
    if (is_new) rules.push_back(std::move(found[0]));
  }
  return rules;
}

std::vector<std::string> read_workload(Database& database) {
  return read_texts(database, "SELECT file FROM workload ORDER BY number");
}

std::string read_ranking_rewriter(Database& database) {
  std::string rewriter;
  Statement(database, "SELECT rewriter FROM workload").first(rewriter);
  return rewriter;
}

void write_ranking(Database& database, std::span<const std::string> files,
                   std::string_view rewriter, std::span<const StoredRule> rules) {
  Transaction transaction(database, Transaction::kWrite);
  database.execute("DELETE FROM workload; DELETE FROM scores");
  Statement add_file(database, "INSERT INTO workload (file, rewriter) VALUES (?, ?)");
  for (const std::string& file : files) add_file.run(file, rewriter);

  Statement add_score(database, "INSERT INTO scores VALUES (?, ?, ?, ?, ?)");
  Statement was_flipped_since(database, R"(
      SELECT 1 FROM rules WHERE number = ? AND (coalesce(direction, found_as) != found_as) != ?)");
  for (const StoredRule& rule : rules) {
    if (!rule.score) continue;
    add_score.run(rule.number, rule.score->matches, rule.score->files, rule.score->saved,
                  rule.score->examples);
    // A reviewer may have flipped the rule while the ranking was being computed.
    if (was_flipped_since.with(rule.number, rule.flipped).first())
      toggle_score_hidden(database, rule.number);
  }
  transaction.commit();
}

/// A hidden score is marked by storing the bitwise complement of its count of files, which is
/// negative even for a count of 0.
void toggle_score_hidden(Database& database, int64_t rule) {
  Statement(database, "UPDATE scores SET files = ~files WHERE rule = ?").run(rule);
}

}  // namespace rulesmith::db
