#include "rewrite-db/store/merge.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include <fmt/core.h>

#include "rewrite-db/store/shards.h"

// A merge is a sequence of SQL scripts over two schemas: `main` is the target, and `other` is a
// copy of the source. Row numbers differ between files, so rows are matched by a rule's id, a run's
// uid or a signature's text. Events are only ever added, so their union is the merged history, and
// the review of each rule is then recomputed from its latest events.

namespace rulesmith::db {
namespace {

/// Also creates the tables that map the other file's row numbers to ours. kCopyEvidence fills the
/// maps of runs and rules.
constexpr const char* kCopySignatures = R"(
  CREATE TEMP TABLE signature_map (theirs INTEGER PRIMARY KEY, ours INTEGER);
  CREATE TEMP TABLE run_map (theirs INTEGER PRIMARY KEY, ours INTEGER);
  CREATE TEMP TABLE rule_map (theirs INTEGER PRIMARY KEY, ours INTEGER);
  INSERT OR IGNORE INTO main.signatures (variables, definitions)
    SELECT variables, definitions FROM other.signatures;
  INSERT INTO signature_map SELECT o.number, m.number
    FROM other.signatures o JOIN main.signatures m USING (variables, definitions))";

constexpr const char* kCopyRuns = R"(
  INSERT OR IGNORE INTO main.runs
          (uid, time, author, version, grammar, grammar_text, options, complete, rules)
    SELECT uid, time, author, version, grammar, grammar_text, options, complete, rules
    FROM other.runs ORDER BY number)";

constexpr const char* kCopyRules = R"(
  INSERT OR IGNORE INTO main.rules
          (id, signature, lhs, rhs, found_as, size, demands, reduction, status, refutation,
           widths, condition)
    SELECT id, ours, lhs, rhs, found_as, size, demands, reduction, status, refutation, widths,
           condition
    FROM other.rules CROSS JOIN signature_map ON theirs = signature ORDER BY number)";

/// Copies the counts and sightings of runs, and what is known of each rule's validity. A
/// counterexample refers to the variables and sides of the text for which it was found, so a
/// refutation brings that text with it.
///
/// A CROSS JOIN keeps its tables in order. The other file comes first, so that the time does not
/// grow with ours, which may have taken in many shards.
constexpr const char* kCopyEvidence = R"(
  INSERT INTO run_map SELECT o.number, m.number FROM other.runs o JOIN main.runs m USING (uid);
  INSERT INTO rule_map SELECT o.number, m.number
    FROM other.rules o CROSS JOIN main.rules m USING (id);
  INSERT OR IGNORE INTO main.sizes (run, size, terms, classes, rules, normal_forms)
    SELECT ours, size, terms, classes, rules, normal_forms
    FROM other.sizes JOIN run_map ON theirs = run;
  INSERT OR IGNORE INTO main.sightings SELECT rule_map.ours, run_map.ours
    FROM other.sightings CROSS JOIN rule_map ON rule_map.theirs = rule
                         CROSS JOIN run_map ON run_map.theirs = run;
  CREATE TEMP TABLE differing AS
    SELECT rule_map.ours AS our_number, o.*
    FROM rule_map CROSS JOIN other.rules o ON o.number = theirs
                  CROSS JOIN main.rules m ON m.number = ours
    WHERE o.status != m.status OR o.widths IS NOT m.widths OR o.saves != m.saves;
  UPDATE main.rules SET status = 'proved'
    WHERE status = 'tested' AND number IN (SELECT our_number FROM differing WHERE status = 'proved');
  UPDATE main.rules AS m SET widths = o.widths FROM differing o
    WHERE m.number = our_number AND m.widths IS NULL AND m.status = 'proved'
      AND (o.lhs = m.lhs OR json_extract(o.widths, '$.verdict') != 'specific');
  UPDATE main.rules AS m
    SET (saves, rarity, variants, sources) =
        (iif(o.found_as = m.found_as, o.saves, -o.saves), o.rarity, o.variants, o.sources)
    FROM differing o WHERE m.number = our_number AND m.saves = 0 AND o.saves != 0;
  UPDATE main.rules AS m
    SET (signature, lhs, rhs, condition, found_as, demands, reduction, status, refutation) =
        (ours, o.lhs, o.rhs, o.condition, o.found_as, o.demands, o.reduction, o.status,
         o.refutation)
    FROM differing o JOIN signature_map ON theirs = o.signature
    WHERE m.number = our_number AND o.status = 'refuted' AND m.status != 'refuted';
  DROP TABLE differing)";

/// Finds the rules that are decided differently, where each file has a decision that the other
/// lacks. It must run before the events are copied.
constexpr const char* kFindConflicts = R"(
  SELECT id FROM other.rules o CROSS JOIN main.rules m USING (id)
  WHERE o.number IN (SELECT rule FROM other.events)
    AND (m.decision != o.decision OR (m.decision = 'accepted' AND m.direction != o.direction))
    AND EXISTS (SELECT time FROM main.events WHERE rule = m.number AND decision IS NOT NULL
                EXCEPT SELECT time FROM other.events WHERE rule = o.number)
    AND EXISTS (SELECT time FROM other.events WHERE rule = o.number AND decision IS NOT NULL
                EXCEPT SELECT time FROM main.events WHERE rule = m.number)
  ORDER BY m.number)";

constexpr const char* kCopyEvents = R"(
  INSERT OR IGNORE INTO main.events
          (rule, time, author, action, run, decision, direction, implemented, note)
    SELECT rule_map.ours, time, author, action, run_map.ours, decision, direction, implemented, note
    FROM other.events JOIN rule_map ON rule_map.theirs = rule
                      LEFT JOIN run_map ON run_map.theirs = run)";

/// The number and direction of each rule that has a score, sorted by number.
std::vector<std::pair<int64_t, bool>> scored_directions(Database& database) {
  Statement query(database, R"(
      SELECT number, coalesce(direction, found_as) FROM main.scores CROSS JOIN main.rules ON rule = number
      ORDER BY number)");
  std::vector<std::pair<int64_t, bool>> found;
  std::pair<int64_t, bool> row;
  while (query.next(row.first, row.second)) found.push_back(row);
  return found;
}

/// Sets each column of a rule's review from the latest event that sets the column. The author
/// breaks ties, so that all files agree.
void apply_latest_events(Database& database) {
  for (const char* column : {"decision", "direction", "implemented", "note"}) {
    Statement(database, fmt::format(R"(
        UPDATE main.rules SET {0} = (SELECT {0} FROM main.events WHERE rule = number
                                     AND {0} IS NOT NULL ORDER BY time DESC, author DESC)
        WHERE number IN (SELECT rule FROM main.events WHERE {0} IS NOT NULL))",
                                    column))
        .run();
  }
}

}  // namespace

MergeResult merge(Database& database, const Database& other) {
  // Rules are looked up by their ids, and so all over the file.
  database.enlarge_cache("main");
  database.attach_copy(other);
  Transaction transaction(database, Transaction::kWrite);
  const auto rows_added_by = [&](const char* statement) {
    database.execute(statement);
    return database.rows_changed();
  };

  MergeResult merged;
  // The runs of shards that either file has joined must not be copied.
  database.execute("INSERT OR IGNORE INTO main.joined_shards SELECT * FROM other.joined_shards");
  purge_joined_shards(database, "other");

  const auto directions_before = scored_directions(database);
  database.execute(kCopySignatures);
  merged.runs = rows_added_by(kCopyRuns);
  merged.rules = rows_added_by(kCopyRules);
  database.execute(kCopyEvidence);

  Statement conflicts(database, kFindConflicts);
  std::string id;
  while (conflicts.next(id)) merged.conflicts.push_back(id);
  merged.events = rows_added_by(kCopyEvents);
  apply_latest_events(database);

  // The new events may have flipped rules that have a score.
  for (const auto& scored : scored_directions(database)) {
    if (!std::ranges::binary_search(directions_before, scored))
      toggle_score_hidden(database, scored.first);
  }

  purge_joined_shards(database, "main");
  database.execute("DROP TABLE signature_map; DROP TABLE run_map; DROP TABLE rule_map");
  transaction.commit();
  return merged;
}

}  // namespace rulesmith::db
