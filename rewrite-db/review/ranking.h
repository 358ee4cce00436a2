#pragma once

#include "enumerator/runtime/workers.h"
#include "rewrite-db/store/rules.h"

namespace rulesmith::db {

/// How much a rule is likely to do, knowing no problem: the symbols that it removes and one more,
/// halved for each demand that its left side makes of a term.
double promise(const StoredRule& rule);

enum class Order : uint8_t {
  Found,
  Promise,
  /// Those that match by the nodes that they save, then the others by promise.
  Rank
};
/// `rules` are in the order in which they were found.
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
