#include "enumerator/synthesis/decision_trees.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <limits>
#include <span>
#include <utility>

// Implements DecisionTrees. A tree is learned greedily from the root down: each node takes the
// guard that leaves the least entropy in the choice of a leaf for its points.

namespace rulesmith::synthesis {
namespace {

constexpr size_t kMostLeaves = 4000;
constexpr size_t kMostGuards = 50000;

/// The number of bits that it takes to name a leaf for each of `points`. The leaf that covers most
/// points is assigned those points, and then each leaf in order is assigned what it covers of the
/// rest.
double entropy(PointSet points, std::span<const PointSet> leaves) {
  assert(!leaves.empty());
  const auto total = static_cast<double>(points.size());
  const auto share = [&](const PointSet& leaf) { return points.shared_with(leaf); };
  double sum = 0;
  const auto assign = [&](const PointSet& leaf) {
    const auto count = static_cast<double>(share(leaf));
    if (count == 0) return;
    sum += count * std::log2(total / count);
    points = points - leaf;
  };
  assign(*std::ranges::max_element(leaves, {}, share));
  std::ranges::for_each(leaves, assign);
  return sum;
}

}  // namespace

DecisionTrees::DecisionTrees(Task& task, Enumeration& enumeration, const Conditional& conditional,
                             const Budget& budget)
    : task_(task),
      enumeration_(enumeration),
      conditional_(conditional),
      budget_(budget),
      test_(enumeration.terms(), conditional.test, Terms(conditional.holes).first(1)) {
  assert(task.is_pointwise());
  enumeration.watch(conditional.guards);
  enumeration.watch(conditional.branches);
}

void DecisionTrees::add(SymbolId symbol, EntryId entry, const void* column) {
  if (symbol == conditional_.branches) add_leaf({task_.covered_by(column), entry});
  if (symbol != conditional_.guards || guards_.size() == kMostGuards) return;

  const PointSet holds = task_.all().where(task_.run(test_, std::array{column}));
  // A guard and its opposite make the same trees.
  const bool is_new = seen_guards_.insert(holds.contains(0) ? task_.all() - holds : holds).second;
  if (is_new) guards_.push_back({holds, entry});
}

/// Keeps `leaf` unless an earlier leaf is right on all of its points.
void DecisionTrees::add_leaf(Component leaf) {
  if (leaf.points.empty() || leaves_.size() == kMostLeaves) return;
  const bool is_new = seen_leaves_.insert(leaf.points).second;
  if (!is_new) return;

  const auto does_as_much = [&](const Component& other) {
    return other.points.includes(leaf.points);
  };
  if (std::ranges::none_of(leaves_, does_as_much)) leaves_.push_back(std::move(leaf));
}

void DecisionTrees::complete_leaves(Concatenations& concatenations) {
  PointSet open = task_.all();
  for (const Component& leaf : leaves_) {
    if (leaf.entry != kNoEntry) open = open - leaf.points;
  }

  // Each new leaf starts from the first open point, and takes in every further point that it can.
  while (!open.empty()) {
    Component leaf{PointSet(task_.points().size()), kNoEntry};
    for (const size_t point : open.members()) {
      budget_.check();
      PointSet wider = leaf.points;
      wider.insert(point);
      const TermId term = concatenations.concatenate(wider);
      if (term != kNoTerm) leaf = {wider, kNoEntry, term};
      if (leaf.term == kNoTerm) return;
    }
    open = open - leaf.points;
    add_leaf(std::move(leaf));
  }
}

std::vector<const DecisionTrees::Component*> DecisionTrees::cover(PointSet points) const {
  std::vector<const Component*> chosen;
  while (!points.empty()) {
    const auto share = [&](const Component& leaf) { return leaf.points.shared_with(points); };
    const auto widest = std::ranges::max_element(leaves_, {}, share);
    if (widest == leaves_.end() || share(*widest) == 0) return {};
    chosen.push_back(&*widest);
    points = points - widest->points;
  }
  return chosen;
}

TermId DecisionTrees::build(size_t most_leaves) {
  if (cover(task_.all()).size() < 2) return kNoTerm;
  size_t leaves_left = most_leaves;
  return build(task_.all(), leaves_left);
}

/// A tree that is right on `points`, or kNoTerm. Its leaves are subtracted from `leaves_left`.
TermId DecisionTrees::build(const PointSet& points, size_t& leaves_left) {
  budget_.check();
  const std::vector<const Component*> needed = cover(points);
  if (needed.size() > leaves_left) return kNoTerm;
  if (needed.size() == 1) {
    --leaves_left;
    return term_of(*needed.front());
  }

  std::vector<PointSet> covers;
  covers.reserve(needed.size());
  for (const Component* leaf : needed) covers.push_back(leaf->points);
  const Component* best = nullptr;
  double least = std::numeric_limits<double>::infinity();
  for (const Component& guard : guards_) {
    const PointSet yes = points & guard.points;
    if (yes.empty() || yes == points) continue;
    const double remaining = entropy(yes, covers) + entropy(points - yes, covers);
    if (remaining >= least) continue;
    best = &guard;
    least = remaining;
    if (least == 0) break;
  }
  if (best == nullptr) return kNoTerm;

  const TermId then = build(points & best->points, leaves_left);
  if (then == kNoTerm) return kNoTerm;
  const TermId otherwise = build(points - best->points, leaves_left);
  if (otherwise == kNoTerm) return kNoTerm;
  return conditional_.make(enumeration_.terms(), term_of(*best), then, otherwise);
}

TermId DecisionTrees::term_of(const Component& component) {
  return component.term != kNoTerm ? component.term : enumeration_.term(component.entry);
}

}  // namespace rulesmith::synthesis
