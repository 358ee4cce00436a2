#pragma once

#include <string>
#include <vector>

#include "enumerator/discover/report/report.h"
#include "solver/syntax/printer.h"

// Pieces of the reports that are too long to build as documents in memory.

namespace rulesmith {

/// What `format` makes of each item, with `separator` between them.
template <class Items, class Format>
std::string joined(const Items& items, std::string_view separator, const Format& format) {
  std::string text;
  for (const auto& item : items) text.append(text.empty() ? "" : separator).append(format(item));
  return text;
}

/// `text` as a JSON string, with its quotes. Bytes that are not UTF-8 become the replacement
/// character.
std::string json_string(std::string_view text);

/// `{"name": ..., "sort": ...}`, with `"const": true` for a symbolic constant.
std::string variable_json(const TermStore& terms, TermId variable);

/// `{"verdict": ...}`.
std::string widths_json(const Widths& widths);

/// `[{"lhs": ..., "rhs": ...}, ...]`, with `condition` where there is one.
std::string variants_json(Printer& printer, const Merit& merit);
/// An array of terms.
std::string sources_json(Printer& printer, const Merit& merit);
/// `[{"file": ..., "term": ..., "result": ...}, ...]`.
std::string examples_json(const Score& score);
/// `{"matches": ..., "files": ..., "saved": ...}`, with `examples` if there are any.
std::string score_json(const Score& score);

/// The declarations of sorts and functions and the definitions that `roots` need, directly or not,
/// each after those that it needs.
std::vector<std::string> definitions_used(const TermStore& terms, Terms roots);
/// The same commands for other solvers to read. A body with an operator that Z3 lacks is replaced
/// by what `to_portable` makes of it.
std::vector<std::string> portable_definitions_used(TermStore& terms, Terms roots);

/// The key `shard` with its value, after a comma, or nothing.
std::string shard_member(std::optional<Shard> shard);

}  // namespace rulesmith
