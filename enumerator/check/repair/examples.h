#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "enumerator/check/repair/labeller.h"
#include "enumerator/runtime/budget.h"

// The labelled tuples from which a condition is learnt. They are found by a random walk that
// restarts at tuples for which the rule holds, so even a thin region is mapped once one tuple of it
// is known. There are far more of them than the learner looks at; the rest are a cheap test of what
// it proposes.

namespace rulesmith::repair {

struct Example {
  /// The index of a BareInstance, and a value for each of its subjects.
  size_t instance;
  Tuple values;
  /// Whether the rule holds here. This can change from true to false, and never back.
  bool holds;
  /// Whether the condition must cover this tuple, since the old one does.
  bool is_required = false;
  bool is_confirmed = false;
};

class Examples {
 public:
  /// `problem` and `budget` must outlive this. All functions may throw Stopped.
  Examples(const RepairProblem& problem, uint64_t seed, const Budget& budget);

  size_t size() const { return all_.size(); }
  const Example& operator[](size_t index) const { return all_[index]; }

  /// Draws the first examples of each instance that has none yet.
  void explore();
  /// Draws neighbours of the examples `origins`, and keeps those that meet `condition`.
  void probe(const Pattern& condition, std::span<const size_t> origins);
  /// Labels a tuple, unless it is known, and returns its index.
  size_t add(size_t instance, Tuple values);
  /// Records a point at which the sides differ, tries it on other tuples, and returns its index.
  size_t add_counterexample(const SplitPoint& point);
  /// Tests a positive example on more points, once. A wrong label that the learner sees makes it
  /// give up on the exact condition, so such examples are worth the time.
  void confirm(size_t index);
  void require(size_t index) { all_[index].is_required = true; }
  /// Whether the rule seems to hold for a tuple, which is not recorded.
  bool holds(size_t instance, const Tuple& values) {
    return sampler_for(instance).labeller.holds(values);
  }

  /// For each example, whether `condition` is well-sorted and true there.
  std::vector<bool> meeting(const Pattern& condition) const;

 private:
  struct InstanceSampler {
    InstanceSampler(TermStore& terms, const BareInstance& instance, const Claim& hints,
                    Random& random)
        : source(terms, hints, random), labeller(terms, instance, source, random) {}

    TupleSource source;
    Labeller labeller;
  };

  InstanceSampler& sampler_for(size_t instance);
  void explore(size_t instance, double share);
  std::vector<bool> meeting(const Pattern& condition, size_t instance,
                            std::span<const Tuple* const> tuples) const;

  const RepairProblem& problem_;
  const Budget& budget_;
  Random random_;
  std::deque<InstanceSampler> samplers_;  // By instance.
  size_t explored_ = 0;                   // How many instances have their first examples.
  std::deque<Example> all_;
  absl::flat_hash_map<uint64_t, size_t> by_hash_;
};

}  // namespace rulesmith::repair
