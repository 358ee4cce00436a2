#pragma once

#include "rewrite-db/store/runs.h"

// The database as JSON, in format 1. docs/schemas/rewrite-db.json describes it.

namespace rulesmith::db {

/// `{"format": 1, "rules": [...]}`. Each rule has its part of `events`, which are as `read_events`
/// orders them, as its history.
std::string rules_json(std::span<const StoredRule> rules, std::span<const Event> events = {});

/// `{"format": 1, "runs": [...]}`.
std::string runs_json(std::span<const StoredRun> runs);

/// `{"format": 1, "removed": [...], "added": [...]}`.
std::string diff_json(std::span<const StoredRule> removed, std::span<const StoredRule> added);

/// Everything: the runs, the ranked files, and the rules with their histories.
std::string report_json(Database& database);

// The parts of these, for the review page.

std::string run_array(std::span<const StoredRun> runs);
std::string string_array(std::span<const std::string> strings);
/// Appends the members that few rules have, each after a comma.
void add_rare_members(const StoredRule& rule, std::span<const Event> events, std::string& text);

}  // namespace rulesmith::db
