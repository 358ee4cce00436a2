#include "rewrite-db/store/runs.h"

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

// A run is a row of `runs`, with a row of `sizes` for each size and a row of `sightings` for each
// rule. Its count of rules is stored, since sightings are slow to count. Its other counts are
// computed from the events that are attributed to it.

namespace rulesmith::db {
namespace {

/// The table `signatures`, with a cache, since many rules share one signature.
class Signatures {
 public:
  explicit Signatures(Database& database)
      : add_(database, "INSERT OR IGNORE INTO signatures (variables, definitions) VALUES (?, ?)"),
        find_(database, "SELECT number FROM signatures WHERE variables = ? AND definitions = ?") {}

  /// Returns the number of `signature`'s row, and adds the row if there is none. The cache refers
  /// to the strings of `signature`, which must outlive this object.
  int64_t number_of(const Signature& signature) {
    const auto [known, is_new] = numbers_.try_emplace({signature.variables, signature.definitions});
    if (is_new) {
      add_.run(signature.variables, signature.definitions);
      find_.with(signature.variables, signature.definitions).first(known->second);
    }
    return known->second;
  }

 private:
  Statement add_;
  Statement find_;
  absl::flat_hash_map<std::pair<std::string_view, std::string_view>, int64_t> numbers_;
};

/// Gives the stored rule `number` the direction of `rule`, which is the one that saves, unless a
/// reviewer has chosen one. Its score and a counterexample at another width go with the old text.
void turn_round(Database& database, int64_t number, int64_t signature, const FoundRule& rule) {
  Statement(database, R"(
      UPDATE rules SET (signature, lhs, rhs, condition, found_as, size, demands, reduction) =
                       (?, ?, ?, ?, ?, ?, ?, ?),
                       widths = iif(json_extract(widths, '$.verdict') = 'specific', NULL, widths)
      WHERE number = ? AND direction IS NULL AND status != 'refuted')")
      .run(signature, rule.lhs, rule.rhs, rule.condition, rule.found_as, rule.size, rule.demands,
           rule.reduction, number);
  if (database.rows_changed() > 0)
    Statement(database, "DELETE FROM scores WHERE rule = ?").run(number);
}

/// Stores each of `rules` that is new, and a sighting by `run` for all of them. Returns how many
/// were new.
size_t add_rules(Database& database, Journal& journal, int64_t run,
                 std::span<const FoundRule> rules) {
  Signatures signatures(database);
  Statement find(database, "SELECT number, status = 'tested', found_as FROM rules WHERE id = ?");
  Statement add(database, R"(
      INSERT INTO rules (id, signature, lhs, rhs, condition, found_as, size, demands, reduction,
                         status)
      VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?))");
  // ?1 is the new widths, ?2 the rule's number, and ?3 the left side as this run found it. The
  // verdict `specific` has a counterexample in this run's variables, so it is stored only if the
  // stored left side is the same text. Of the stored verdicts, only `checked` is ever replaced.
  Statement set_widths(database, R"(
      UPDATE rules SET widths = ?1 WHERE number = ?2 AND status = 'proved' AND widths IS NOT ?1
        AND (lhs = ?3 OR json_extract(?1, '$.verdict') != 'specific')
        AND (widths IS NULL OR json_extract(widths, '$.verdict') = 'checked'))");
  // ?6 is the direction in which this run found the rule.
  Statement set_saving(database, R"(
      UPDATE rules SET saves = iif(found_as = ?6, ?1, -?1), rarity = ?2, variants = ?3, sources = ?4
      WHERE number = ?5)");
  Statement add_sighting(database, "INSERT OR IGNORE INTO sightings VALUES (?, ?)");
  size_t new_rules = 0;
  size_t distinct_rules = 0;  // With some filters off, a run reports one id several times.
  for (const FoundRule& rule : rules) {
    int64_t number = 0;
    bool was_tested = false;
    bool found_as = rule.found_as;
    const bool is_stored = find.with(rule.id).first(number, was_tested, found_as);
    if (found_as != rule.found_as && rule.saving.amount > 0)
      turn_round(database, number, signatures.number_of(rule.signature), rule);
    if (!is_stored) {
      add.run(rule.id, signatures.number_of(rule.signature), rule.lhs, rule.rhs, rule.condition,
              rule.found_as, rule.size, rule.demands, rule.reduction, rule.status);
      number = database.last_inserted();
      ++new_rules;
    } else if (was_tested && rule.status == kProved) {
      journal.record_verdict(number, std::nullopt);
    }
    if (!rule.widths.empty()) set_widths.run(rule.widths, number, rule.lhs);
    if (const Saving& saving = rule.saving; saving.amount != 0)
      set_saving.run(saving.amount, saving.rarity, saving.variants, saving.sources, number,
                     rule.found_as);
    add_sighting.run(number, run);
    distinct_rules += database.rows_changed();
  }
  Statement(database, "UPDATE runs SET rules = ? WHERE number = ?").run(distinct_rules, run);
  return new_rules;
}

}  // namespace

AddedRun add_run(Database& database, Journal& journal, const RunDescription& run,
                 std::span<const FoundRule> rules) {
  const std::string version =
      fmt::format("{}{}", RULESMITH_VERSION, run.is_diagonal_shard ? kDiagonalMark : "");
  // The uid is random, and identifies the run in every file that it is merged into.
  Statement(database, R"(
      INSERT INTO runs (uid, time, author, version, grammar, grammar_text, options, complete)
      VALUES (lower(hex(randomblob(16))), ?, ?, ?, ?, ?, ?, ?))")
      .run(journal.time(), journal.author(), version, run.grammar, run.grammar_text, run.options,
           run.complete);
  const int64_t number = database.last_inserted();
  journal.attribute_to(number);
  Statement add_size(database, R"(
      INSERT INTO sizes (run, size, terms, classes, rules, normal_forms) VALUES (?, ?, ?, ?, ?, ?))");
  for (const SizeCounts& row : run.sizes)
    add_size.run(number, row.size, row.terms, row.classes, row.rules, row.normal_forms);
  const size_t new_rules = add_rules(database, journal, number, rules);
  return {number, new_rules};
}

size_t remove_sightings(Database& database, int64_t run, std::span<const int64_t> rules) {
  Statement remove(database, "DELETE FROM sightings WHERE rule = ? AND run = ?");
  size_t removed = 0;
  for (const int64_t rule : rules) {
    remove.run(rule, run);
    removed += database.rows_changed();
  }
  return removed;
}

void set_rule_count(Database& database, int64_t run, size_t count) {
  Statement(database, "UPDATE runs SET rules = ? WHERE number = ?").run(count, run);
  Statement(database, R"(
      UPDATE sizes SET rules = ?1
      WHERE run = ?2 AND size = (SELECT max(size) FROM sizes WHERE run = ?2))")
      .run(count, run);
}

std::vector<StoredRun> read_runs(Database& database) {
  const Transaction snapshot(database, Transaction::kRead);
  Statement query(database, R"(
      SELECT number, time, author, version, grammar, grammar_text, options, complete,
             rules, implemented, regressed, refuted
      FROM runs
      LEFT JOIN (SELECT run AS number, sum(action = 'implemented') AS implemented,
                        sum(action = 'regressed') AS regressed, sum(action = 'refuted') AS refuted
                 FROM events GROUP BY run) USING (number)
      ORDER BY number)");
  Statement sizes(database, R"(
      SELECT size, terms, classes, rules, normal_forms FROM sizes WHERE run = ? ORDER BY size)");
  std::vector<StoredRun> runs;
  StoredRun run;
  while (query.next(run.number, run.time, run.author, run.version, run.grammar, run.grammar_text,
                    run.options, run.complete, run.rules, run.implemented, run.regressed,
                    run.refuted)) {
    sizes.with(run.number);
    SizeCounts row;
    while (sizes.next(row.size, row.terms, row.classes, row.rules, row.normal_forms))
      run.sizes.push_back(row);
    runs.push_back(std::move(run));
    run = StoredRun();
  }
  return runs;
}

void require_run(Database& database, int64_t number) {
  if (!Statement(database, "SELECT 1 FROM runs WHERE number = ?").with(number).first())
    throw Refusal(fmt::format("there is no run {}; 'rewrite-db runs' lists them", number));
}

}  // namespace rulesmith::db
