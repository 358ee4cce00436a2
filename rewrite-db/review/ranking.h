#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "enumerator/improve/workload/workload.h"
#include "enumerator/runtime/workers.h"
#include "rewrite-db/store/rules.h"

// Orders rules by how useful they are likely to be: by their score on a workload of SMT-LIB files,
// or, if there is no workload, by their *promise*, an estimate from their text alone.

namespace rulesmith::db {

/// (reduction + 1) / 2^demands; see measures.h. That is the number of symbols that the rule removes
/// plus one, halved for each operator, constant or repeated variable on its left side. A rule that
/// is known to save something has the worth that `--improving` orders it by. Throws InputError if a
/// flipped rule's text cannot be read.
double promise(const StoredRule& rule);

enum class Order : uint8_t {
  Found,    ///< In the order in which the rules were found.
  Promise,  ///< By falling promise.
  /// By the rule's Score on the workload: its `saved`, then `files`, then `matches`. Rules that
  /// tie, or that do not match, go by promise.
  Score,
  /// By a Score on what a rewriter leaves: first the rules that are not tied to one width, and then
  /// by `files`, `saved` and `matches`. One huge file then cannot decide the order.
  Files
};
/// The order that suits the last ranking.
Order order_of_ranking(Database& database);

/// Sorts `rules`, which must be in the order in which they were found. That order breaks ties.
/// Throws InputError, as `promise` does.
void sort_rules(std::span<StoredRule> rules, Order order);

struct RankingOptions {
  Workload workload;
  /// Whether a rule over one bit-vector width also matches at other widths, where it may be false.
  /// A rule with `concat` or an indexed operator never does.
  bool any_width = false;
};

/// Gives each rule the score that it has on the workload, and returns warnings. Throws InputError,
/// RewriterFailure and Stopped.
std::vector<std::string> score_rules(std::span<StoredRule> rules, const RankingOptions& options,
                                     Workers& workers);

}  // namespace rulesmith::db
