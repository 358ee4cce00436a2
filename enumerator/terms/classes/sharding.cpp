#include "enumerator/terms/classes/sharding.h"

#include <algorithm>
#include <cstdint>

#include "enumerator/terms/classes/block_evaluator.h"

namespace rulesmith {

const Step& grow_shard(Bank& bank, Goal goal, Shard shard, const TermStore& terms,
                       SamplingOptions sampling, Workers& workers) {
  // The points that come from the solver may differ between shards.
  if (sampling.sampler == Sampler::Model) sampling.sampler = Sampler::Edge;
  sampling.count = std::min(sampling.count.value_or(kPointsPerWord), kPointsPerWord);
  const Points points = sample_points(bank.grammar(), terms, sampling, workers.budget());

  BlockEvaluator evaluator(bank, terms, points, workers);
  evaluator.select_for_next(goal.symbol);
  evaluator.move_to(0, kPointsPerWord);
  const auto is_ours = [&](const Product& product, uint32_t number, unsigned worker) {
    BlockEvaluator::Application application;
    evaluator.prepare(product, number, application);
    const void* column = evaluator.evaluate(application, worker, /*slot=*/0);
    return shard.owns(hash_column(evaluator.compared_sort(), column, kPointsPerWord) >> 32);
  };
  return bank.grow(goal, workers, is_ours);
}

}  // namespace rulesmith
