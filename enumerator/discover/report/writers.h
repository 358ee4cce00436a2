#pragma once

#include <span>
#include <string>
#include <string_view>

#include "enumerator/discover/report/report.h"
#include "enumerator/runtime/output.h"

// The output formats of rewrite-enum. They are implemented in text_writer.cpp and json_writer.cpp.

namespace rulesmith {

/// Writes one rule on each line: `(rewrite L R)`, or `(rewrite L R :if C)` if it has a condition.
/// A rule that is not proved begins with `candidate-rewrite`.
void write_rules(Output output, const TermStore& terms, std::span<const Rule> rules);

/// Writes the report as JSON in format 1, which docs/rewrite-enum.md describes.
void write_json(Output output, const TermStore& terms, const Report& report,
                std::string_view grammar_name);

/// A table for people to read, with the counts and the time for each size.
std::string summary_table(const Report& report);

}  // namespace rulesmith
