#include "enumerator/check/repair/examples.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace rulesmith::repair {
namespace {

/// The bounds on one exploration of all instances together. Work is as in `Labeller::work`.
constexpr double kMostDraws = 60'000;
constexpr double kPositivesPerSubject = 800;
constexpr double kMostWork = 150e6;
/// The bounds on a probe, and on testing the examples again.
constexpr size_t kDrawsOfProbe = 12'000;
constexpr double kMostWorkOfProbe = 50e6;

}  // namespace

Examples::Examples(const RepairProblem& problem, uint64_t seed, const Budget& budget)
    : problem_(problem), budget_(budget), random_(seed) {}

Examples::InstanceSampler& Examples::sampler_for(size_t instance) {
  assert(instance < problem_.instances().size());
  while (samplers_.size() <= instance) {
    const BareInstance& bare = problem_.instances()[samplers_.size()];
    // The literals of the old condition are good guesses too.
    Claim hints = bare.claim;
    if (const std::optional<Pattern>& old = problem_.rule().condition)
      hints.condition = problem_.build(*old, bare.bindings).value_or(hints.condition);
    samplers_.emplace_back(problem_.terms(), bare, hints, random_);
  }
  return samplers_[instance];
}

size_t Examples::add(size_t instance, Tuple values) {
  uint64_t hash = instance;
  for (const Value& value : values) hash = mix(hash, value.hash());
  // Tuples whose hashes collide take the next free key.
  while (by_hash_.contains(hash)) {
    const size_t known = by_hash_[hash];
    if (all_[known].instance == instance && all_[known].values == values) return known;
    ++hash;
  }

  budget_.check();
  const bool is_positive = holds(instance, values);
  by_hash_[hash] = all_.size();
  all_.push_back({instance, std::move(values), is_positive});
  return all_.size() - 1;
}

void Examples::confirm(size_t index) {
  Example& example = all_[index];
  if (!example.holds || example.is_confirmed) return;
  budget_.check();
  example.holds = sampler_for(example.instance).labeller.holds_on_more_points(example.values);
  example.is_confirmed = true;
}

void Examples::explore() {
  const size_t count = problem_.instances().size();
  for (size_t instance = explored_; instance < count; ++instance)
    explore(instance, 1.0 / static_cast<double>(count));
  explored_ = count;
}

void Examples::explore(size_t instance, double share) {
  constexpr size_t kMostRepeats = 300;
  InstanceSampler& sampler = sampler_for(instance);
  const std::vector<Sort> sorts =
      sorts_of_variables(problem_.terms(), problem_.instances()[instance].subjects);
  // With many subjects, most positive examples lie in degenerate regions, so more are needed.
  const double effort = share * (sorts.size() >= 4 ? 3 : 1);
  const double work_limit = sampler.labeller.work() + kMostWork * effort;
  const auto most_positives =
      static_cast<size_t>(kPositivesPerSubject * effort) * (sorts.size() + 1);
  const auto draws = static_cast<size_t>(kMostDraws * effort);

  std::vector<size_t> positives;
  // Of two tuples, the walk goes on from the more typical one.
  const auto pick_origin = [&]() -> const Tuple& {
    const Tuple& first = all_[random_.pick(positives)].values;
    const Tuple& second = all_[random_.pick(positives)].values;
    return typicality(first) >= typicality(second) ? first : second;
  };

  size_t repeats = 0;
  for (size_t draw = 0; draw < draws; ++draw) {
    if (repeats > kMostRepeats || positives.size() > most_positives) return;
    if (sampler.labeller.work() > work_limit) return;
    const bool walks = !positives.empty() && random_.one_in(2);
    const size_t next = all_.size();
    const size_t index = add(
        instance, walks ? sampler.source.neighbour(pick_origin()) : sampler.source.fresh(sorts));
    repeats = index == next ? 0 : repeats + 1;
    if (index == next && all_[index].holds) positives.push_back(index);
  }
}

void Examples::probe(const Pattern& condition, std::span<const size_t> origins) {
  if (origins.empty()) return;
  std::vector<std::vector<Tuple>> drawn(problem_.instances().size());
  for (size_t draw = 0; draw < kDrawsOfProbe; ++draw) {
    const Example& origin = all_[random_.pick(origins)];
    TupleSource& source = sampler_for(origin.instance).source;
    Tuple tuple = source.neighbour(origin.values);
    if (random_.one_in(4)) tuple = source.scaled(std::move(tuple));
    while (random_.one_in(2)) tuple = source.neighbour(std::move(tuple));
    drawn[origin.instance].push_back(std::move(tuple));
  }

  for (size_t instance = 0; instance < drawn.size(); ++instance) {
    std::vector<const Tuple*> tuples;
    for (const Tuple& tuple : drawn[instance]) tuples.push_back(&tuple);
    const std::vector<bool> meets = meeting(condition, instance, tuples);

    const Labeller& labeller = sampler_for(instance).labeller;
    const double share = static_cast<double>(tuples.size()) / kDrawsOfProbe;
    const double work_limit = labeller.work() + kMostWorkOfProbe * share;
    for (size_t i = 0; i < tuples.size() && labeller.work() <= work_limit; ++i) {
      if (meets[i]) add(instance, *tuples[i]);
    }
  }
}

size_t Examples::add_counterexample(const SplitPoint& point) {
  Labeller& labeller = sampler_for(point.instance).labeller;
  labeller.add_point(point.others);
  const size_t index = add(point.instance, point.subjects);
  all_[index].holds = false;

  // The points missed this fault, so they may have missed it for other tuples.
  const double work_limit = labeller.work() + 2 * kMostWorkOfProbe;
  for (Example& example : all_) {
    if (labeller.work() > work_limit) break;
    if (!example.holds || example.instance != point.instance) continue;
    budget_.check();
    example.holds = labeller.holds(example.values);
  }
  return index;
}

std::vector<bool> Examples::meeting(const Pattern& condition, size_t instance,
                                    std::span<const Tuple* const> tuples) const {
  const BareInstance& bare = problem_.instances()[instance];
  const std::optional<TermId> formula = problem_.build(condition, bare.bindings);
  if (!formula || tuples.empty()) return std::vector<bool>(tuples.size());
  return truths_at(problem_.terms(), *formula, bare.subjects, tuples);
}

std::vector<bool> Examples::meeting(const Pattern& condition) const {
  assert(problem_.is_about_subjects(condition));
  std::vector<std::vector<const Tuple*>> tuples(problem_.instances().size());
  for (const Example& example : all_) tuples[example.instance].push_back(&example.values);
  std::vector<std::vector<bool>> truths;
  truths.reserve(tuples.size());
  for (size_t instance = 0; instance < tuples.size(); ++instance)
    truths.push_back(meeting(condition, instance, tuples[instance]));

  std::vector<size_t> places(tuples.size());
  std::vector<bool> meets;
  for (const Example& example : all_) {
    meets.push_back(truths[example.instance][places[example.instance]]);
    ++places[example.instance];
  }
  return meets;
}

}  // namespace rulesmith::repair
