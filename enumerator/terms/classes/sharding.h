#pragma once

#include <cstdint>

#include "enumerator/runtime/shard.h"
#include "enumerator/terms/classes/bank.h"
#include "enumerator/terms/sampling/sampler.h"

namespace rulesmith {

/// The sample points whose values choose the shard of a term.
struct ShardPoints {
  Points points;
  /// Whether all variables of one sort are equal at each of them.
  bool are_diagonal;
};

/// Chooses the points for the next step of `symbol`. Every shard of a job makes the same choice.
ShardPoints choose_shard_points(const Bank& bank, SymbolId symbol, uint32_t shards,
                                const TermStore& terms, SamplingOptions sampling, Workers& workers);

/// Builds one shard's share of the last step: the terms whose values on `points` hash to `shard`.
/// Equal terms have equal values, so no class spans two shards.
const Step& grow_shard(Bank& bank, Goal goal, Shard shard, const TermStore& terms,
                       const Points& points, Workers& workers);

}  // namespace rulesmith
