#include "enumerator/prove/saturation/equation_set.h"

#include <algorithm>

#include "solver/term/transform.h"

namespace rulesmith {

class EquationSet::Search {
 public:
  using NodeId = TermGraph::NodeId;

  Search(const EquationSet& set, const TermGraph& graph, const TermStore& terms, NodeId root,
         int64_t& steps, Visitor visit)
      : set_(set), graph_(graph), terms_(terms), root_(root), steps_(steps), visit_(visit) {}

  /// Matches the classes that are still open against the tree below `node`.
  void descend(const Node& node) {
    if (open_.empty()) {
      for (const uint32_t rule : node.rules) visit_({set_.rules_[rule], root_, images_});
      return;
    }
    if (steps_ <= 0) return;
    --steps_;
    const NodeId next = open_.back();
    open_.pop_back();
    for (const VariableEdge& edge : node.variables) bind(edge, next);
    if (!node.operators.empty()) {
      NodeId member = next;
      do {
        if (!graph_.is_repeat(member)) enter(node, member);
        member = graph_.next_in_class(member);
      } while (member != next);
    }
    open_.push_back(next);
  }

 private:
  void bind(const VariableEdge& edge, NodeId image) {
    if (edge.number < images_.size()) {
      if (images_[edge.number] == image) descend(set_.nodes_[edge.target]);
    } else if (terms_.sort(graph_.term(image)) == edge.sort) {
      images_.push_back(image);
      descend(set_.nodes_[edge.target]);
      images_.pop_back();
    }
  }

  void enter(const Node& node, NodeId member) {
    --steps_;
    const TermId term = graph_.term(member);
    const Operator head = terms_.head(term);
    const TermGraph::Nodes& arguments = graph_.arguments(member);
    const auto edge = std::ranges::find_if(node.operators, [&](const OperatorEdge& each) {
      if (each.head.op != head.op) return false;
      if (head.op == Op::Constant) return set_.terms_.value(each.example) == terms_.value(term);
      return each.head == head && set_.terms_.arguments(each.example).size() == arguments.size();
    });
    if (edge == node.operators.end()) return;
    for (size_t i = arguments.size(); i-- > 0;) open_.push_back(graph_.class_of(arguments[i]));
    descend(set_.nodes_[edge->target]);
    open_.resize(open_.size() - arguments.size());
  }

  const EquationSet& set_;
  const TermGraph& graph_;
  const TermStore& terms_;
  NodeId root_;
  int64_t& steps_;
  Visitor visit_;
  absl::InlinedVector<NodeId, 16> open_{root_};  // The last is the next.
  absl::InlinedVector<NodeId, 4> images_;
};

void EquationSet::add(Equation equation, Reason reason) {
  const size_t in_all = variables_of(terms_, std::array{equation.lhs, equation.rhs}).size();
  for (const auto [from, to] : {equation, {equation.rhs, equation.lhs}}) {
    if (directions_ == Directions::All ||
        (terms_.op(from) != Op::Variable && variables_of(terms_, {&from, 1}).size() == in_all))
      insert({reason, from, to, {}});
    if (directions_ == Directions::Forwards) break;
  }
}

void EquationSet::insert(Directed rule) {
  const uint32_t leaf = descend(0, rule.from, rule.variables);
  nodes_[leaf].rules.push_back(static_cast<uint32_t>(rules_.size()));
  rules_.push_back(std::move(rule));
}

/// Follows `pattern` in preorder, and adds the nodes that are missing.
uint32_t EquationSet::descend(uint32_t node, TermId pattern, TermList& variables) {
  const auto follow = [&](auto& edges, auto wanted, const auto& is_like) {
    const auto found = std::ranges::find_if(edges, is_like);
    if (found != edges.end()) return found->target;
    wanted.target = static_cast<uint32_t>(nodes_.size());
    edges.push_back(wanted);
    nodes_.emplace_back();
    return wanted.target;
  };
  if (terms_.op(pattern) == Op::Variable) {
    const auto number =
        static_cast<uint32_t>(std::ranges::find(variables, pattern) - variables.begin());
    if (number == variables.size()) variables.push_back(pattern);
    const Sort sort = terms_.sort(pattern);
    return follow(nodes_[node].variables, VariableEdge{number, sort, 0},
                  [&](const VariableEdge& e) { return e.number == number && e.sort == sort; });
  }
  const Operator head = terms_.head(pattern);
  const Terms arguments = terms_.arguments(pattern);
  node = follow(nodes_[node].operators, OperatorEdge{head, pattern, 0}, [&](const OperatorEdge& e) {
    return e.head == head && terms_.arguments(e.example).size() == arguments.size();
  });
  for (const TermId argument : arguments) node = descend(node, argument, variables);
  return node;
}

void EquationSet::match(const TermGraph& graph, const TermStore& graph_terms,
                        TermGraph::NodeId node, int64_t& steps, Visitor visit) const {
  Search(*this, graph, graph_terms, graph.class_of(node), steps, visit).descend(nodes_.front());
}

}  // namespace rulesmith
