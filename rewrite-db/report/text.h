#pragma once

#include "rewrite-db/store/runs.h"

// The database for a terminal. Every line ends in a line feed, and has no other control character.

namespace rulesmith::db {

/// As in "1 rule" and "2 rules".
std::string counted(size_t count, std::string_view noun);

/// As `printable`, but with `separator` for each line break.
std::string printable_lines(std::string_view text, std::string_view separator);

/// `lhs -> rhs`.
std::string equation_text(const StoredRule& rule);
/// The id, the state, the status, the rule and its note.
std::string rule_line(const StoredRule& rule);
/// The point at which a refuted rule fails, with no line feed.
std::string refutation_text(const StoredRule& rule);
/// For a rule that has `widths`. It begins with the verdict.
std::string widths_text(const StoredRule& rule);
/// All that is known of a rule. `events` are its own.
std::string rule_page(const StoredRule& rule, std::span<const Event> events,
                      std::span<const StoredRun> runs);

/// By scores if the rules have been given some, and else by promise.
std::string ranking_table(std::span<const StoredRule> rules, bool has_scores);
std::string runs_table(std::span<const StoredRun> runs);

}  // namespace rulesmith::db
