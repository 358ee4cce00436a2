#include "solver/theory/arith/difference_logic.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

namespace rulesmith {
namespace {

// With limits this small, the weight of a path cannot overflow. Values only ever decrease, and are
// checked against kLowestValue.
constexpr int64_t kLargestLimit = int64_t{1} << 31;
constexpr int64_t kLowestValue = -(int64_t{1} << 61);

}  // namespace

void DifferenceLogic::add_variable() {
  const Variable& added = variables_.back();
  const LinearSum& sum = added.definition;
  const bool is_difference = sum.size() == 2 && sum[0].coefficient == 1 && sum[1].coefficient == -1;
  if (added.is_integer != variables_.front().is_integer || !(sum.empty() || is_difference))
    throw BeyondDifferenceLogic();
  nodes_.push_back({.value = nodes_[0].value});
}

/// The vertices a and b for which `variable` is a - b.
std::pair<DifferenceLogic::Vertex, DifferenceLogic::Vertex> DifferenceLogic::ends_of(
    ArithVar variable) const {
  const LinearSum& sum = variables_[variable].definition;
  if (sum.empty()) return {variable + 1, 0};
  return {sum[0].variable + 1, sum[1].variable + 1};
}

void DifferenceLogic::add_atom() {
  const Atom& atom = atoms_.back();
  if (!atom.limit.real.is_integer() || atom.limit.real.abs() > kLargestLimit)
    throw BeyondDifferenceLogic();
  const auto weight = [](const DeltaRational& limit) {
    return Weight{limit.real.numerator().to_int64().value(), limit.delta.sign()};
  };
  const auto [plus, minus] = ends_of(atom.variable);
  edges_by_atom_.push_back({Edge{plus, minus, weight(-bound(atom, kLower)), ~atom.literal},
                            Edge{minus, plus, weight(atom.limit), atom.literal}});
}

DeltaRational DifferenceLogic::current_value(ArithVar variable) const {
  const auto [plus, minus] = ends_of(variable);
  const Weight difference = nodes_[plus].value - nodes_[minus].value;
  return {difference.real, difference.delta};
}

void DifferenceLogic::assign(Literal literal) {
  const Atom& atom = atom_of(literal);
  const Side side = literal == atom.literal ? kUpper : kLower;
  const Edge& edge = edges_by_atom_[static_cast<size_t>(&atom - atoms_.data())][side];
  const auto added = static_cast<uint32_t>(edges_.size());
  edges_.push_back(edge);
  if (restore_potentials(added)) {
    nodes_[edge.from].edges.push_back(added);
  } else {
    edges_.pop_back();
  }
}

/// Lowers values until the edge `added` is satisfied too, taking the largest drop first. If the
/// start of that edge would have to be lowered, there is a negative cycle. Then the conflict is
/// reported, the values stay as they were, and the result is false.
bool DifferenceLogic::restore_potentials(uint32_t added) {
  const auto relax = [&](uint32_t number, Weight from_value) {
    const Edge& edge = edges_[number];
    Node& target = nodes_[edge.to];
    const Weight drop = target.value - (from_value + edge.weight);
    if (drop <= target.drop) return;
    if (target.drop == Weight()) reached_.push_back(edge.to);
    target.drop = drop;
    target.reached_by = number;
    heap_.emplace_back(drop, edge.to);
    std::ranges::push_heap(heap_);
  };
  const Node& start = nodes_[edges_[added].from];
  relax(added, start.value);
  while (!heap_.empty() && start.drop == Weight()) {
    std::ranges::pop_heap(heap_);
    const auto [drop, vertex] = heap_.back();
    heap_.pop_back();
    const Node& node = nodes_[vertex];
    if (drop != node.drop) continue;  // A larger drop has replaced this entry.
    context_.meter.tick(node.edges.size() / 4 + 1);
    for (const uint32_t number : node.edges) relax(number, node.value - drop);
  }

  const bool consistent = start.drop == Weight();
  if (!consistent) report_cycle(added);
  for (const Vertex vertex : reached_) {
    Node& node = nodes_[vertex];
    if (consistent) node.value = node.value - node.drop;
    if (std::min(node.value.real, node.value.delta) < kLowestValue) throw BeyondDifferenceLogic();
    node.drop = {};
  }
  reached_.clear();
  heap_.clear();
  return consistent;
}

/// Follows `reached_by` backwards, from the start of the edge `added` to its end.
void DifferenceLogic::report_cycle(uint32_t added) {
  std::vector<Literal> premises{edges_[added].reason};
  Vertex vertex = edges_[added].from;
  while (vertex != edges_[added].to) {
    const Edge& edge = edges_[nodes_[vertex].reached_by];
    premises.push_back(edge.reason);
    vertex = edge.from;
  }
  context_.conflict(Inference::NegativeCycle, premises);
}

void DifferenceLogic::backtrack_to(uint32_t level) {
  assert(level < levels_.size());
  while (edges_.size() > levels_[level]) {
    nodes_[edges_.back().from].edges.pop_back();
    edges_.pop_back();
  }
  levels_.resize(level);
}

Inference DifferenceLogic::explain(Literal /*implied*/, uint32_t /*cookie*/,
                                   std::vector<Literal>& /*premises*/) {
  throw std::logic_error("difference logic implies no literal");
}

}  // namespace rulesmith
