#include "solver/theory/uf/egraph.h"

#include <algorithm>
#include <bit>

namespace rulesmith {

uint32_t Egraph::signature_hash(NodeId node) const {
  constexpr uint64_t kOdd = 0x9e3779b97f4a7c15;
  const Node& application = nodes_[node];
  uint64_t hash =
      uint64_t{application.head.indices[0]} << 8 | static_cast<uint64_t>(application.head.op);
  const auto add = [&](NodeId argument) { hash = (std::rotl(hash, 23) + argument) * kOdd; };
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
  return nodes_by_term_[term] =
             add_node(term, opaque ? Op::Variable : context_.terms.head(term), arguments);
}

void Egraph::add_equality(NodeId a, NodeId b, Literal literal) {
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
  if (!arguments.empty() && list(node)) {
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
    merge(Pending(pending_[next]));  // A copy, since merging adds more.
  }
  pending_.clear();
}

void Egraph::merge(const Pending& pending) {
  auto [a, b, cause] = pending;
  if (root(a) == root(b)) return;
  if (is_constant(root(a)) && is_constant(root(b))) {
    std::vector<Literal> premises;
    goals_ = {{a, root(a)}, {b, root(b)}};
    explain_cause(a, b, cause, premises);
    explain_goals(premises);
    return context_.conflict(Inference::Congruence, premises);
  }
  if (!is_constant(root(b)) && (is_constant(root(a)) || weight(root(a)) > weight(root(b)))) {
    std::swap(a, b);
  }
  const NodeId absorbed = root(a);
  const NodeId survivor = root(b);
  const size_t first_unlisted = unlisted_.size();
  merges_.push_back({absorbed, a, b, nodes_[survivor].parents.size(), first_unlisted});
  add_proof_edge(a, b, cause);
  context_.meter.tick(weight(absorbed));

  for (const NodeId parent : nodes_[absorbed].parents) {
    if (!table_.contains(parent)) continue;
    table_.erase(parent);
    unlisted_.emplace_back(parent, table_.hash(parent));
  }
  relabel(absorbed, survivor);
  if (survivor == kTrue || survivor == kFalse) {
    for (NodeId member = absorbed, left = nodes_[absorbed].class_size; left-- > 0;
         member = nodes_[member].next) {
      const Literal literal = nodes_[member].literal->negated_if(survivor == kFalse);
      if (context_.sat.value(literal) != true) context_.imply(literal, *this, member);
    }
  }
  std::swap(nodes_[absorbed].next, nodes_[survivor].next);
  nodes_[survivor].class_size += nodes_[absorbed].class_size;
  for (const auto& [parent, hash] : std::span(unlisted_).subspan(first_unlisted)) {
    if (list(parent)) nodes_[survivor].parents.push_back(parent);
  }
}

void Egraph::relabel(NodeId first, NodeId root) {
  roots_[first] = root;
  for (NodeId member = nodes_[first].next; member != first; member = nodes_[member].next)
    roots_[member] = root;
}

/// Puts an application in the table, unless a congruent one is there, and notes what follows.
bool Egraph::list(NodeId node) {
  const std::span<const NodeId> own = arguments(node);
  if (is_equality(node)) {  // One that is decided has nothing more to tell.
    const std::array sides{root(own[0]), root(own[1])};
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
  const NodeId twin = table_.find(hash, [&](NodeId other) { return congruent(node, other); });
  if (twin == kNoNode) {
    table_.insert(node, hash);
  } else if (root(node) != root(twin)) {
    const bool crossed = root(own[0]) != root(arguments(twin)[0]);
    pending_.push_back({node, twin, {crossed ? Cause::Crossed : Cause::Congruent}});
  }
  return twin == kNoNode;
}

void Egraph::backtrack_to(uint32_t level) {
  for (; merges_.size() > levels_[level]; merges_.pop_back()) undo(merges_.back());
  levels_.resize(level);
  pending_.clear();
}

void Egraph::undo(const Merge& merge) {
  Node& absorbed = nodes_[merge.absorbed];
  Node& survivor = nodes_[root(merge.absorbed)];
  for (; survivor.parents.size() > merge.parents_before; survivor.parents.pop_back()) {
    table_.erase(survivor.parents.back());
  }
  survivor.class_size -= absorbed.class_size;
  std::swap(absorbed.next, survivor.next);
  relabel(merge.absorbed, merge.absorbed);
  for (; unlisted_.size() > merge.unlisted_before; unlisted_.pop_back()) {
    table_.insert(unlisted_.back().first, unlisted_.back().second);
  }
  // Later merges may have turned the edge round.
  nodes_[nodes_[merge.a].proof_parent == merge.b ? merge.a : merge.b].proof_parent = kNoNode;
}

}  // namespace rulesmith
