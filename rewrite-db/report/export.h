#pragma once

#include "rewrite-db/store/rules.h"
#include "solver/term/sort.h"

namespace rulesmith::db {

enum class ExportFormat : uint8_t { Rare, Egg, Smt2, Json };

struct Export {
  std::string text;
  /// For the user: which rules are left out and why, and how to load the others.
  std::vector<std::string> remarks{};
};

/// Each rule in its chosen direction, but never one that is refuted. An egg file is for one sort:
/// `egg_sort`, or else the one at which the most rules can be written.
Export export_rules(std::vector<StoredRule> rules, ExportFormat format,
                    std::optional<Sort> egg_sort = {});

}  // namespace rulesmith::db
