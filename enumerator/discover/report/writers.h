#pragma once

#include "enumerator/discover/report/report.h"
#include "enumerator/runtime/output.h"

namespace rulesmith {

/// One rule a line: `(rewrite L R)` if it is proved, or else `(candidate-rewrite L R)`.
void write_rules(Output output, const TermStore& terms, std::span<const Rule> rules);

/// The report in format 1, which docs/rewrite-enum.md describes.
void write_json(Output output, const TermStore& terms, const Report& report,
                std::string_view grammar_name);

/// A table with a row for each size, for people.
std::string summary_table(const Report& report);

}  // namespace rulesmith
