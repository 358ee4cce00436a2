#include "enumerator/terms/classes/sharding.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <functional>
#include <numeric>
#include <queue>
#include <span>
#include <utility>
#include <vector>

#include "enumerator/terms/classes/block_evaluator.h"

// A term's shard is chosen by a hash of its values on one word of the sample points.
//
// The best points for that are on the *diagonal*, where all variables of one sort are equal. There
// (f x y), (f y x) and (f x x) have the same values, so a shard sees the instances of its rules
// that only exchange variables, and can filter them out as a single process would. Some keys on the
// diagonal have many terms, so the smaller terms are counted, and heavy keys are placed apart. In
// some grammars even so too many terms agree on the diagonal, and then any points serve.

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

  /// How many of the terms so far have a key with each remainder modulo `modulus`.
  std::vector<size_t> count_by_remainder(size_t modulus) {
    std::vector<size_t> counts(modulus);
    for (const StepId id : bank_.steps_of(symbol_)) {
      for (const Product& product : bank_.products(bank_.steps()[id])) {
        for (uint32_t number = 0; number < product.end - product.first; ++number) {
          ++counts[key(product, number, /*worker=*/0) % modulus];
        }
      }
    }
    return counts;
  }

 private:
  const Bank& bank_;
  SymbolId symbol_;
  BlockEvaluator evaluator_;
};

/// An owner for each of the remainders that have these `counts` of terms. From the heaviest down,
/// each goes to the shard that has the least so far.
std::vector<uint32_t> spread_evenly(std::span<const size_t> counts, uint32_t shards) {
  // A fifth of the weight is spread over all remainders, since larger terms also have new keys.
  const size_t total = std::reduce(counts.begin(), counts.end(), size_t{1});
  const auto weight = [&](size_t remainder) {
    return 4 * counts[remainder] * counts.size() + total;
  };
  std::vector<size_t> remainders(counts.size());
  std::iota(remainders.begin(), remainders.end(), 0);
  std::ranges::stable_sort(remainders, std::greater(), weight);

  using Load = std::pair<size_t, uint32_t>;  // A weight, and the shard that has it.
  std::priority_queue<Load, std::vector<Load>, std::greater<>> loads;
  for (uint32_t shard = 0; shard < shards; ++shard) loads.emplace(0, shard);
  std::vector<uint32_t> owners(counts.size());
  for (const size_t remainder : remainders) {
    const auto [load, shard] = loads.top();
    loads.pop();
    owners[remainder] = shard;
    loads.emplace(load + weight(remainder), shard);
  }
  return owners;
}

/// How many terms fall to the fullest of the `shards`.
size_t heaviest_load(std::span<const size_t> counts, std::span<const uint32_t> owners,
                     uint32_t shards) {
  assert(counts.size() == owners.size());
  std::vector<size_t> loads(shards);
  for (size_t i = 0; i < counts.size(); ++i) loads[owners[i]] += counts[i];
  return std::ranges::max(loads);
}

}  // namespace

ShardPlan plan_shards(const Bank& bank, SymbolId symbol, uint32_t shards, const TermStore& terms,
                      SamplingOptions sampling, Workers& workers) {
  constexpr double kToleratedImbalance = 1.5;
  constexpr size_t kRemaindersPerShard = 32;
  // The points that come from the solver may differ between shards.
  if (sampling.sampler == Sampler::Model) sampling.sampler = Sampler::Edge;
  const auto sample = [&] {
    return sample_points(bank.grammar(), terms, sampling, workers.budget());
  };
  const auto count_terms = [&](const Points& points, size_t modulus) {
    return ShardKeys(bank, symbol, terms, points, workers).count_by_remainder(modulus);
  };
  const Points diagonal = first_word_of(sample(), is_on_diagonal);

  // Off the diagonal, the keys and their owners must stay those of shards that are already stored.
  sampling.count = std::min(sampling.count.value_or(kPointsPerWord), kPointsPerWord);
  const auto is_any = [](const Points& /*all*/, size_t /*point*/) { return true; };
  ShardPlan plain{first_word_of(sample(), is_any), /*is_diagonal=*/false,
                  std::vector<uint32_t>(shards)};
  std::iota(plain.owners.begin(), plain.owners.end(), 0);
  if (diagonal.size() == 0) return plain;
  const size_t plain_load = heaviest_load(count_terms(plain.points, shards), plain.owners, shards);

  const std::vector<size_t> counts = count_terms(diagonal, kRemaindersPerShard * shards);
  std::vector<uint32_t> owners = spread_evenly(counts, shards);
  const auto load = static_cast<double>(heaviest_load(counts, owners, shards));
  if (load > kToleratedImbalance * static_cast<double>(plain_load)) return plain;
  return {diagonal, /*is_diagonal=*/true, std::move(owners)};
}

const Step& grow_shard(Bank& bank, Goal goal, Shard shard, const TermStore& terms,
                       const ShardPlan& plan, Workers& workers) {
  ShardKeys keys(bank, goal.symbol, terms, plan.points, workers);
  return bank.grow(goal, workers, [&](const Product& product, uint32_t number, unsigned worker) {
    return plan.owner_of(keys.key(product, number, worker)) == shard.index;
  });
}

}  // namespace rulesmith
