#pragma once

#include <cstdint>
#include <vector>

#include "enumerator/runtime/shard.h"
#include "enumerator/terms/classes/bank.h"
#include "enumerator/terms/sampling/sampler.h"

namespace rulesmith {

/// How the terms of a step are shared out. The hash of a term's values on `points` is its *key*.
struct ShardPlan {
  uint32_t owner_of(uint64_t key) const { return owners[key % owners.size()]; }

  Points points;
  /// Whether all variables of one sort are equal at each of the points.
  bool is_diagonal;
  /// The shard for each remainder of a key, modulo the length of this list.
  std::vector<uint32_t> owners;
};

/// Plans the next step of `symbol`. Every shard of a job makes the same plan.
ShardPlan plan_shards(const Bank& bank, SymbolId symbol, uint32_t shards, const TermStore& terms,
                      SamplingOptions sampling, Workers& workers);

/// Builds the share of the last step that `plan` gives to `shard`. Equal terms have equal values,
/// so no class spans two shards.
const Step& grow_shard(Bank& bank, Goal goal, Shard shard, const TermStore& terms,
                       const ShardPlan& plan, Workers& workers);

}  // namespace rulesmith
