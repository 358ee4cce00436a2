#pragma once

#include <span>
#include <string>
#include <string_view>

#include "enumerator/discover/report/report.h"
#include "enumerator/runtime/output.h"
#include "solver/syntax/printer.h"

// The output formats of rewrite-enum. They are implemented in text_writer.cpp, list_writer.cpp and
// json_writer.cpp.

namespace rulesmith {

/// Writes one rule on each line: `(rewrite L R)`, or `(rewrite L R :if C)` if it has a condition.
/// A rule that is not proved begins with `candidate-rewrite`.
void write_rules(Output output, const TermStore& terms, std::span<const Rule> rules);

/// Appends that line for one rule to `text`.
void print_rule(Printer& printer, const Rule& rule, std::string& text);

/// As `write_rules`, for rules that have their merit, with comments on it below each.
void write_list(Output output, const TermStore& terms, std::span<const Rule> rules);
/// Says in a few lines where to begin with such a list.
std::string advice_on(const TermStore& terms, std::span<const Rule> rules);

/// Writes the report as JSON in format 1, which docs/rewrite-enum.md describes.
void write_json(Output output, const TermStore& terms, const Report& report,
                std::string_view grammar_name);

/// A table for people to read, with the counts and the time for each size.
std::string summary_table(const Report& report);

}  // namespace rulesmith
