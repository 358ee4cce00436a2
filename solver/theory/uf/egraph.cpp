#include "solver/theory/uf/egraph.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

// The congruence closure of Egraph: adding nodes, merging classes and undoing merges. The
// applications over the absorbed class change their signatures in a merge, so they are taken out of
// the signature table and inserted again. A collision there is a new congruence.

namespace rulesmith {

/// The hash of an equality does not depend on the order of its sides.
uint32_t Egraph::signature_hash(NodeId node) const {
  constexpr uint64_t kMultiplier = 0x9e3779b97f4a7c15;  // 2^64 divided by the golden ratio.
  const Node& application = nodes_[node];
  uint64_t hash =
      uint64_t{application.head.indices[0]} << 8 | static_cast<uint64_t>(application.head.op);
  const auto add = [&](NodeId argument) { hash = (std::rotl(hash, 23) + argument) * kMultiplier; };
  if (is_equality(node)) {
    const std::array sides{root(application.arguments[0]), root(application.arguments[1])};
    add(std::min(sides[0], sides[1]));
    add(std::max(sides[0], sides[1]));
  } else {
    for (const NodeId argument : application.arguments) add(root(argument));
  }
  return static_cast<uint32_t>(hash >> 32);
}

bool Egraph::congruent(NodeId a, NodeId b) const {
  const Node& first = nodes_[a];
  const Node& second = nodes_[b];
  const auto same = [this](NodeId x, NodeId y) { return root(x) == root(y); };
  return first.head == second.head &&
         (std::ranges::equal(first.arguments, second.arguments, same) ||
          (is_equality(a) && same(first.arguments[0], second.arguments[1]) &&
           same(first.arguments[1], second.arguments[0])));
}

Egraph::Egraph(TheoryContext& context) : context_(context) {
  add(context.terms.constant(true));
  add(context.terms.constant(false));
}

NodeId Egraph::add(TermId term, std::span<const NodeId> arguments) {
  const bool opaque = arguments.empty() && !context_.terms.is_constant(term);
  const NodeId node = add_node(term, opaque ? Op::Variable : context_.terms.head(term), arguments);
  nodes_by_term_[term] = node;
  return node;
}

void Egraph::add_equality(NodeId a, NodeId b, Literal literal) {
  assert(a < size() && b < size());
  attach(add_node(kNoTerm, Op::Equal, std::array{a, b}), literal);
}

NodeId Egraph::add_node(TermId term, Operator head, std::span<const NodeId> arguments) {
  const NodeId node = size();
  nodes_.push_back({.term = term,
                    .head = head,
                    .arguments = {arguments.begin(), arguments.end()},
                    .next = node});
  roots_.push_back(node);
  table_.grow();
  if (!arguments.empty() && insert_signature(node)) {
    for (const NodeId argument : arguments) nodes_[root(argument)].parents.push_back(node);
  }
  return node;
}

void Egraph::attach(NodeId node, Literal literal) {
  nodes_[node].literal = literal;
  if (nodes_by_variable_.size() <= literal.node()) nodes_by_variable_.resize(literal.node() + 1);
  nodes_by_variable_[literal.node()].push_back(node);
  context_.watch(literal, *this);
  if (const std::optional<bool> value = context_.sat.value(literal))
    assign_node(node, literal.negated_if(!*value));
}

void Egraph::assign(Literal literal) {
  for (const NodeId node : nodes_by_variable_[literal.node()]) assign_node(node, literal);
}

void Egraph::assign_node(NodeId node, Literal literal) {
  const bool holds = nodes_[node].literal == literal;
  const Cause cause{Cause::Assigned, literal};
  pending_.push_back({node, holds ? kTrue : kFalse, cause});
  if (holds && is_equality(node))
    pending_.push_back({arguments(node)[0], arguments(node)[1], cause});
}

void Egraph::propagate() {
  for (size_t next = 0; next < pending_.size() && !context_.sat.has_conflict(); ++next) {
    merge(PendingMerge(pending_[next]));  // A copy, since merging adds more.
  }
  pending_.clear();
}

void Egraph::merge(const PendingMerge& pending) {
  auto [a, b, cause] = pending;
  if (root(a) == root(b)) return;
  if (is_constant(root(a)) && is_constant(root(b))) {
    std::vector<Literal> premises;
    goals_ = {{a, root(a)}, {b, root(b)}};
    explain_cause(a, b, cause, premises);
    explain_goals(premises);
    context_.conflict(Inference::Congruence, premises);
    return;
  }

  // The class of `a` is absorbed. A constant stays the root, and otherwise the cheaper class moves.
  if (!is_constant(root(b)) &&
      (is_constant(root(a)) || merge_cost(root(a)) > merge_cost(root(b)))) {
    std::swap(a, b);
  }
  const NodeId absorbed = root(a);
  const NodeId survivor = root(b);
  const size_t first_removed = removed_signatures_.size();
  merges_.push_back({absorbed, a, b, nodes_[survivor].parents.size(), first_removed});
  add_proof_edge(a, b, cause);
  context_.meter.tick(merge_cost(absorbed));

  for (const NodeId parent : nodes_[absorbed].parents) {
    if (!table_.contains(parent)) continue;
    table_.erase(parent);
    removed_signatures_.emplace_back(parent, table_.hash(parent));
  }
  relabel(absorbed, survivor);
  if (survivor == kTrue || survivor == kFalse) imply_members(absorbed, survivor == kTrue);
  std::swap(nodes_[absorbed].next, nodes_[survivor].next);  // This joins the two rings.
  nodes_[survivor].class_size += nodes_[absorbed].class_size;
  for (const auto& [parent, hash] : std::span(removed_signatures_).subspan(first_removed)) {
    if (insert_signature(parent)) nodes_[survivor].parents.push_back(parent);
  }
}

/// Propagates the literals of the nodes in the ring of `first`, which have joined the class of
/// `truth`. The cookie of each literal is its node.
void Egraph::imply_members(NodeId first, bool truth) {
  NodeId member = first;
  for (uint32_t left = nodes_[first].class_size; left > 0; --left) {
    assert(nodes_[member].literal.has_value());
    const Literal literal = nodes_[member].literal->negated_if(!truth);
    if (context_.sat.value(literal) != true) context_.imply(literal, *this, member);
    member = nodes_[member].next;
  }
}

/// Makes `root` the root of every node in the ring of `first`.
void Egraph::relabel(NodeId first, NodeId root) {
  roots_[first] = root;
  for (NodeId member = nodes_[first].next; member != first; member = nodes_[member].next)
    roots_[member] = root;
}

/// Inserts an application into the table, and returns true. If a congruent application is there
/// already, or if `node` is an equality that its sides decide, it queues the merge that follows and
/// returns false.
bool Egraph::insert_signature(NodeId node) {
  const std::span<const NodeId> operands = arguments(node);
  if (is_equality(node)) {
    const std::array sides{root(operands[0]), root(operands[1])};
    if (sides[0] == sides[1]) {
      if (root(node) != kTrue) pending_.push_back({node, kTrue, {Cause::SidesEqual}});
      return false;
    }
    if (is_constant(sides[0]) && is_constant(sides[1])) {
      if (root(node) != kFalse)
        pending_.push_back({node, kFalse, {Cause::SidesConstants, {}, sides}});
      return false;
    }
  }
  const uint32_t hash = signature_hash(node);
  const NodeId congruent_node =
      table_.find(hash, [&](NodeId other) { return congruent(node, other); });
  if (congruent_node == kNoNode) {
    table_.insert(node, hash);
  } else if (root(node) != root(congruent_node)) {
    const bool swapped = root(operands[0]) != root(arguments(congruent_node)[0]);
    pending_.push_back(
        {node, congruent_node, {swapped ? Cause::CongruentSwapped : Cause::Congruent}});
  }
  return congruent_node == kNoNode;
}

void Egraph::backtrack_to(uint32_t level) {
  assert(level < levels_.size());
  while (merges_.size() > levels_[level]) {
    undo(merges_.back());
    merges_.pop_back();
  }
  levels_.resize(level);
  pending_.clear();
}

void Egraph::undo(const Merge& merge) {
  Node& absorbed = nodes_[merge.absorbed];
  Node& survivor = nodes_[root(merge.absorbed)];
  while (survivor.parents.size() > merge.parents_before) {
    table_.erase(survivor.parents.back());
    survivor.parents.pop_back();
  }
  survivor.class_size -= absorbed.class_size;
  std::swap(absorbed.next, survivor.next);
  relabel(merge.absorbed, merge.absorbed);
  while (removed_signatures_.size() > merge.removed_before) {
    table_.insert(removed_signatures_.back().first, removed_signatures_.back().second);
    removed_signatures_.pop_back();
  }

  // Later merges may have reversed the edge in the proof forest.
  const NodeId child = nodes_[merge.a].proof_parent == merge.b ? merge.a : merge.b;
  nodes_[child].proof_parent = kNoNode;
}

}  // namespace rulesmith
