#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "enumerator/runtime/workers.h"
#include "rewrite-db/store/rules.h"

// Orders rules by how useful they are likely to be: by their score on a workload of SMT-LIB files,
// or by their promise if there is no workload.

namespace rulesmith::db {

/// Estimates the use of a rule from its text alone, as (reduction + 1) / 2^demands. That is the
/// number of symbols that it removes plus one, halved for each condition that a term must meet to
/// match. See measures.h.
double promise(const StoredRule& rule);

enum class Order : uint8_t {
  Found,    ///< In the order in which the rules were found.
  Promise,  ///< By falling promise.
  /// First the rules that match the workload, by the nodes that they save, and then the other rules
  /// by promise.
  Score
};
/// Sorts `rules`, which must be in the order in which they were found. That order breaks ties.
void sort_rules(std::span<StoredRule> rules, Order order);

struct RankingOptions {
  std::vector<std::string> files;
  /// Whether a rule over one width also matches at the others, where it may be false.
  bool any_width = false;
};

/// Gives each rule the score that it has on the SMT-LIB files, and returns warnings. Throws
/// InputError and Stopped.
std::vector<std::string> score_rules(std::span<StoredRule> rules, const RankingOptions& options,
                                     Workers& workers);

}  // namespace rulesmith::db
