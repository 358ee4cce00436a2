#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "rewrite-db/review/ranking.h"
#include "rewrite-db/store/runs.h"

// The database as text for a terminal. Control characters in stored text are escaped, so the only
// control character in the output is the line feed at the end of a line.

namespace rulesmith::db {

/// As in "1 rule" and "2 rules".
std::string counted(size_t count, std::string_view noun);

/// As `printable`, but with `separator` for each line break.
std::string printable_lines(std::string_view text, std::string_view separator);

/// `lhs -> rhs`, or `lhs -> rhs if condition`.
std::string equation_text(const StoredRule& rule);
/// One line with the id, the state, the status, the rule and its note.
std::string rule_line(const StoredRule& rule);
/// Describes the counterexample of a rule, which must be refuted. There is no line feed.
std::string refutation_text(const StoredRule& rule);
/// Says at which bit-vector widths a rule holds, beginning with the verdict. `rule.widths` must not
/// be empty.
std::string widths_text(const StoredRule& rule);
/// All that is known of a rule. `events` are the rule's own, and `runs` must include every run that
/// reported it.
std::string rule_page(const StoredRule& rule, std::span<const Event> events,
                      std::span<const StoredRun> runs);

/// A table of the rules with what they are in `order` by: their promise, or else their scores,
/// which each rule must then have. For Order::Files, a real match stands below each rule.
std::string ranking_table(std::span<const StoredRule> rules, Order order);
std::string runs_table(std::span<const StoredRun> runs);

}  // namespace rulesmith::db
