#include "enumerator/terms/classes/sharding.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <vector>

#include "enumerator/terms/classes/block_evaluator.h"

// A term's shard is chosen by a hash of its values on one word of the sample points.
//
// The best points for that are on the *diagonal*, where all variables of one sort are equal. There
// (f x y), (f y x) and (f x x) have the same values, so a shard sees the instances of its rules
// that only exchange variables, and can filter them out as a single process would. But in some
// grammars too many terms agree on the diagonal, and then any points serve.

namespace rulesmith {
namespace {

bool is_on_diagonal(const Points& points, size_t point) {
  for (size_t later = 1; later < points.values.size(); ++later) {
    const Value& value = points.values[later][point];
    for (size_t earlier = 0; earlier < later; ++earlier) {
      const Value& other = points.values[earlier][point];
      if (other.sort() == value.sort() && other != value) return false;
    }
  }
  return true;
}

/// The first of `points` that are `wanted`, up to one word of them.
Points first_word_of(const Points& points,
                     absl::FunctionRef<bool(const Points&, size_t point)> wanted) {
  Points chosen{std::vector<std::vector<Value>>(points.values.size()), {}, {}};
  for (size_t point = 0; point < points.size() && chosen.size() < kPointsPerWord; ++point) {
    if (!wanted(points, point)) continue;
    for (size_t i = 0; i < points.values.size(); ++i) {
      chosen.values[i].push_back(points.values[i][point]);
    }
    chosen.seeds.push_back(points.seeds[point]);
    if (!points.probes.empty()) chosen.probes.push_back(points.probes[point]);
  }
  return chosen;
}

/// Hashes the values of the terms of one symbol, whether or not the bank has built them.
class ShardKeys {
 public:
  ShardKeys(const Bank& bank, SymbolId symbol, const TermStore& terms, const Points& points,
            Workers& workers)
      : bank_(bank), symbol_(symbol), evaluator_(bank, terms, points, workers) {
    assert(points.size() > 0 && points.size() <= kPointsPerWord);
    evaluator_.select_for_next(symbol);
    evaluator_.move_to(0, kPointsPerWord);
  }

  uint64_t key(const Product& product, uint32_t number, unsigned worker) {
    BlockEvaluator::Application application;
    evaluator_.prepare(product, number, application);
    const void* column = evaluator_.evaluate(application, worker, /*slot=*/0);
    return hash_column(evaluator_.compared_sort(), column, kPointsPerWord) >> 32;
  }

  /// How many of the terms so far would fall to the fullest of `count` shards.
  size_t heaviest_load(uint32_t count) {
    std::vector<size_t> loads(count);
    for (const StepId id : bank_.steps_of(symbol_)) {
      for (const Product& product : bank_.products(bank_.steps()[id])) {
        for (uint32_t number = 0; number < product.end - product.first; ++number) {
          ++loads[key(product, number, /*worker=*/0) % count];
        }
      }
    }
    return std::ranges::max(loads);
  }

 private:
  const Bank& bank_;
  SymbolId symbol_;
  BlockEvaluator evaluator_;
};

}  // namespace

ShardPoints choose_shard_points(const Bank& bank, SymbolId symbol, uint32_t shards,
                                const TermStore& terms, SamplingOptions sampling,
                                Workers& workers) {
  constexpr double kToleratedImbalance = 1.5;
  // The points that come from the solver may differ between shards.
  if (sampling.sampler == Sampler::Model) sampling.sampler = Sampler::Edge;
  const auto sample = [&] {
    return sample_points(bank.grammar(), terms, sampling, workers.budget());
  };
  const Points diagonal = first_word_of(sample(), is_on_diagonal);
  // Sampled afresh: off the diagonal, the keys must stay those of shards that are already stored.
  sampling.count = std::min(sampling.count.value_or(kPointsPerWord), kPointsPerWord);
  const Points any =
      first_word_of(sample(), [](const Points& /*all*/, size_t /*point*/) { return true; });

  const auto load_with = [&](const Points& points) {
    return static_cast<double>(
        ShardKeys(bank, symbol, terms, points, workers).heaviest_load(shards));
  };
  const bool is_balanced =
      diagonal.size() > 0 && load_with(diagonal) <= kToleratedImbalance * load_with(any);
  return {is_balanced ? diagonal : any, is_balanced};
}

const Step& grow_shard(Bank& bank, Goal goal, Shard shard, const TermStore& terms,
                       const Points& points, Workers& workers) {
  ShardKeys keys(bank, goal.symbol, terms, points, workers);
  return bank.grow(goal, workers, [&](const Product& product, uint32_t number, unsigned worker) {
    return shard.owns(keys.key(product, number, worker));
  });
}

}  // namespace rulesmith
