#pragma once

#include "enumerator/discover/discovery.h"
#include "enumerator/runtime/workers.h"
#include "rewrite-db/store/journal.h"

// What can be learnt of stored rules later on: that a rewriter has them, or that they are false.

namespace rulesmith::db {

/// What is not set is not known.
struct Evidence {
  /// Whether the rewriter makes the sides the same.
  std::optional<bool> covered{};
  bool proved = false;
  /// As the column `refutation` holds it.
  std::optional<std::string> refutation{};
};

/// Tries each rule on a run's rewriter, and each that is only tested on the run's points. A run
/// says nothing of a rule with an operator or a sort that its grammar lacks, since one database can
/// serve many grammars, each with rules or a rewriter of its own. `terms` are the grammar's. Throws
/// Stopped.
std::vector<Evidence> examine(std::span<const StoredRule> rules, const Grammar& grammar,
                              const TermStore& terms, const DiscoveryOptions& options,
                              Workers& workers);

/// Searches for a counterexample and then for a proof, as rewrite-check does. Throws Stopped, and
/// then `found` has the evidence so far.
void try_to_prove(std::span<const StoredRule> rules, uint64_t steps, Workers& workers,
                  std::span<Evidence> found);

/// The rules whose standing some evidence has changed.
struct News {
  std::vector<StoredRule> implemented;
  std::vector<StoredRule> regressed;
  std::vector<StoredRule> proved;
  std::vector<StoredRule> refuted;
};

void record(Journal& journal, StoredRule rule, const Evidence& evidence, News& news);

}  // namespace rulesmith::db
