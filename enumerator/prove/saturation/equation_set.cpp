#include "enumerator/prove/saturation/equation_set.h"

#include <algorithm>
#include <cassert>

#include "solver/term/transform.h"

// A discrimination tree is a trie of patterns, each written in preorder, so that patterns with a
// common beginning are matched together. Matching walks down the tree with a stack of the classes
// that are still to be matched, and backtracks. A variable takes a whole class. An operator tries
// each member of the class, and pushes the classes of that member's arguments.

namespace rulesmith {

class EquationSet::Matcher {
 public:
  using NodeId = TermGraph::NodeId;

  Matcher(const EquationSet& set, const TermGraph& graph, const TermStore& terms, NodeId root,
          int64_t& steps, Visitor visit)
      : set_(set), graph_(graph), terms_(terms), root_(root), steps_(steps), visit_(visit) {}

  /// Matches the classes that are still unmatched against the tree below `node`.
  void descend(const Node& node) {
    if (unmatched_.empty()) {
      for (const uint32_t rule : node.rules) visit_({set_.rules_[rule], root_, images_});
      return;
    }
    if (steps_ <= 0) return;
    --steps_;

    const NodeId next = unmatched_.back();
    unmatched_.pop_back();
    for (const VariableEdge& edge : node.variables) match_variable(edge, next);
    if (!node.operators.empty()) {
      NodeId member = next;
      do {
        if (!graph_.is_duplicate(member)) match_operator(node, member);
        member = graph_.next_in_class(member);
      } while (member != next);
    }
    unmatched_.push_back(next);
  }

 private:
  /// A variable that is bound must meet its class again. A new one takes any class of its sort.
  void match_variable(const VariableEdge& edge, NodeId image) {
    assert(edge.number <= images_.size());
    if (edge.number < images_.size()) {
      if (images_[edge.number] == image) descend(set_.nodes_[edge.target]);
    } else if (terms_.sort(graph_.term(image)) == edge.sort) {
      images_.push_back(image);
      descend(set_.nodes_[edge.target]);
      images_.pop_back();
    }
  }

  /// Follows the edge of `node` that has the operator of `member`, if there is one.
  void match_operator(const Node& node, NodeId member) {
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

    for (size_t i = arguments.size(); i > 0; --i)
      unmatched_.push_back(graph_.class_of(arguments[i - 1]));
    descend(set_.nodes_[edge->target]);
    unmatched_.resize(unmatched_.size() - arguments.size());
  }

  const EquationSet& set_;
  const TermGraph& graph_;
  const TermStore& terms_;
  NodeId root_;
  int64_t& steps_;
  Visitor visit_;
  absl::InlinedVector<NodeId, 16> unmatched_{root_};  // A stack of classes.
  absl::InlinedVector<NodeId, 4> images_;  // The class of each variable that is bound so far.
};

void EquationSet::add(Equation equation, Reason reason, TermId condition) {
  TermList parts{equation.lhs, equation.rhs};
  if (condition != kNoTerm) parts.push_back(condition);
  const size_t variable_count = variables_of(terms_, parts).size();
  const auto may_be_pattern = [&](TermId side) {
    if (directions_ == Directions::All) return true;
    return terms_.op(side) != Op::Variable &&
           variables_of(terms_, {&side, 1}).size() == variable_count;
  };

  if (may_be_pattern(equation.lhs)) insert({reason, equation.lhs, equation.rhs, condition, {}});
  if (directions_ != Directions::Forwards && may_be_pattern(equation.rhs))
    insert({reason, equation.rhs, equation.lhs, condition, {}});
}

void EquationSet::insert(Directed rule) {
  const uint32_t leaf = insert_pattern(0, rule.from, rule.variables);
  nodes_[leaf].rules.push_back(static_cast<uint32_t>(rules_.size()));
  rules_.push_back(std::move(rule));
}

/// Follows `pattern` in preorder from `node`, adds the nodes that are missing, and returns the last
/// node. Appends the variables that it meets for the first time to `variables`.
uint32_t EquationSet::insert_pattern(uint32_t node, TermId pattern, TermList& variables) {
  // Adding a node moves the others, so `edges` must not be used after that.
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
  for (const TermId argument : arguments) node = insert_pattern(node, argument, variables);
  return node;
}

void EquationSet::match(const TermGraph& graph, const TermStore& graph_terms,
                        TermGraph::NodeId node, int64_t& steps, Visitor visit) const {
  Matcher(*this, graph, graph_terms, graph.class_of(node), steps, visit).descend(nodes_.front());
}

}  // namespace rulesmith
