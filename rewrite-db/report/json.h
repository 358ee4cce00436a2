#pragma once

#include <span>
#include <string>

#include "rewrite-db/store/runs.h"

// The database as JSON, in format 1. docs/schemas/rewrite-db.json describes it.

namespace rulesmith::db {

/// `{"format": 1, "rules": [...]}`. Each rule gets its own events as its history. `events` must be
/// sorted by rule, as `read_events` returns them.
std::string rules_json(std::span<const StoredRule> rules, std::span<const Event> events = {});

/// `{"format": 1, "runs": [...]}`.
std::string runs_json(std::span<const StoredRun> runs);

/// `{"format": 1, "removed": [...], "added": [...]}`.
std::string diff_json(std::span<const StoredRule> removed, std::span<const StoredRule> added);

/// Everything: the runs, the ranked files, and the rules with their histories.
std::string report_json(Database& database);

// Parts of the documents above, which the review page uses too.

/// A JSON array with one run on each line.
std::string run_array(std::span<const StoredRun> runs);
std::string string_array(std::span<const std::string> strings);
/// Appends to `text` the JSON members that only some rules have, each after a comma: the widths,
/// the flip, the note, the score, the counterexample and the history. `events` must be sorted by
/// rule.
void add_optional_members(const StoredRule& rule, std::span<const Event> events, std::string& text);

}  // namespace rulesmith::db
