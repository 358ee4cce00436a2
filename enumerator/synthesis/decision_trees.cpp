#include "enumerator/synthesis/decision_trees.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

namespace rulesmith::synthesis {
namespace {

constexpr size_t kMostLeaves = 4000;
constexpr size_t kMostGuards = 50000;

/// The information that it takes to name a leaf for each of `points`. The leaf that covers most
/// of them gets those, and the others get what is left in their order.
double disorder(PointSet points, std::span<const PointSet> leaves) {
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
  enumeration.watch(conditional.guards);
  enumeration.watch(conditional.branches);
}

void DecisionTrees::add(SymbolId symbol, EntryId entry, const void* column) {
  if (symbol == conditional_.branches) add_leaf({task_.covered_by(column), entry});
  if (symbol != conditional_.guards || guards_.size() == kMostGuards) return;
  const PointSet holds = task_.all().where(task_.run(test_, std::array{column}));
  // A guard and its opposite make the same trees.
  if (seen_guards_.insert(holds.contains(0) ? task_.all() - holds : holds).second)
    guards_.push_back({holds, entry});
}

void DecisionTrees::add_leaf(Option leaf) {
  if (leaf.points.empty() || leaves_.size() == kMostLeaves ||
      !seen_leaves_.insert(leaf.points).second)
    return;
  const auto does_as_much = [&](const Option& other) { return other.points.includes(leaf.points); };
  if (std::ranges::none_of(leaves_, does_as_much)) leaves_.push_back(std::move(leaf));
}

void DecisionTrees::complete_leaves(Concatenations& concatenations) {
  PointSet open = task_.all();
  for (const Option& leaf : leaves_) {
    if (leaf.entry != kNoEntry) open = open - leaf.points;
  }
  while (!open.empty()) {
    Option leaf{PointSet(task_.points().size()), kNoEntry};
    for (const size_t point : open.members()) {
      budget_.check();
      PointSet wider = leaf.points;
      wider.insert(point);
      const TermId term = concatenations.spell(wider);
      if (term != kNoTerm) leaf = {wider, kNoEntry, term};
      if (leaf.term == kNoTerm) return;
    }
    open = open - leaf.points;
    add_leaf(std::move(leaf));
  }
}

std::vector<const DecisionTrees::Option*> DecisionTrees::cover(PointSet points) const {
  std::vector<const Option*> chosen;
  while (!points.empty()) {
    const auto share = [&](const Option& leaf) { return leaf.points.shared_with(points); };
    const auto widest = std::ranges::max_element(leaves_, {}, share);
    if (widest == leaves_.end() || share(*widest) == 0) return {};
    chosen.push_back(&*widest);
    points = points - widest->points;
  }
  return chosen;
}

TermId DecisionTrees::build(size_t most_leaves) {
  return cover(task_.all()).size() < 2 ? kNoTerm : build(task_.all(), most_leaves);
}

TermId DecisionTrees::build(const PointSet& points, size_t& leaves_left) {
  budget_.check();
  const std::vector<const Option*> needed = cover(points);
  if (needed.size() > leaves_left) return kNoTerm;
  if (needed.size() == 1) {
    --leaves_left;
    return term_of(*needed.front());
  }
  std::vector<PointSet> covers;
  covers.reserve(needed.size());
  for (const Option* leaf : needed) covers.push_back(leaf->points);
  const Option* best = nullptr;
  double least = std::numeric_limits<double>::infinity();
  for (const Option& guard : guards_) {
    const PointSet yes = points & guard.points;
    if (yes.empty() || yes == points) continue;
    const double left = disorder(yes, covers) + disorder(points - yes, covers);
    if (left >= least) continue;
    best = &guard;
    least = left;
    if (least == 0) break;
  }
  if (best == nullptr) return kNoTerm;
  const TermId then = build(points & best->points, leaves_left);
  const TermId otherwise = then == kNoTerm ? kNoTerm : build(points - best->points, leaves_left);
  if (otherwise == kNoTerm) return kNoTerm;
  return conditional_.make(enumeration_.terms(), term_of(*best), then, otherwise);
}

TermId DecisionTrees::term_of(const Option& option) {
  return option.term != kNoTerm ? option.term : enumeration_.term(option.entry);
}

}  // namespace rulesmith::synthesis
