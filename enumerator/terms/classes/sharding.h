#pragma once

#include "enumerator/runtime/shard.h"
#include "enumerator/terms/classes/bank.h"
#include "enumerator/terms/sampling/sampler.h"

namespace rulesmith {

/// Builds one shard's share of the last step: the terms whose values on some points of
/// `sampling` hash to `shard`. Equal terms have equal values, so no class spans two shards.
const Step& grow_shard(Bank& bank, Goal goal, Shard shard, const TermStore& terms,
                       SamplingOptions sampling, Workers& workers);

}  // namespace rulesmith
