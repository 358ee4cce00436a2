#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rewrite-db/store/rules.h"
#include "solver/term/sort.h"

// `rewrite-db export`: stored rules as a file for a rewriter, a solver or a script.

namespace rulesmith::db {

/// The names of the rule languages, the first of which is the default. After them come `smt2`, for
/// queries that ask a solver whether each rule holds, and `json`, for the rules as `rules_json`
/// writes them, without their histories.
std::vector<std::string_view> export_formats();

struct Export {
  std::string text;
  /// Messages for the user: which rules are left out and why, and how to load `text`.
  std::vector<std::string> remarks{};
  /// How many rules `text` has.
  size_t written = 0;
};

/// Writes each rule in its chosen direction. A refuted rule is left out with a remark, and so is a
/// rule that a rule language cannot express. `format` is one of `export_formats`. `sort` is for a
/// language without sorts; see `RuleFormat::write`.
Export export_rules(std::vector<StoredRule> rules, std::string_view format,
                    std::optional<Sort> sort = {});

}  // namespace rulesmith::db
