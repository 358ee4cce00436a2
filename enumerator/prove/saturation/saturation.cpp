#include "enumerator/prove/saturation/saturation.h"

#include <algorithm>
#include <cassert>
#include <optional>

// The rounds of equality saturation. The graph does not change while matches are collected, so that
// every equation sees the same graph. The rewriter acts as one more source of equations.

namespace rulesmith {
namespace {

/// The work of matching in one round, for each node that the limits allow.
constexpr int64_t kMatchStepsPerNode = 64;

/// Where `pattern` is among the variables of `rule`, if it is one of them.
std::optional<size_t> place_of(TermId pattern, const EquationSet::Directed& rule) {
  const auto* found = std::ranges::find(rule.variables, pattern);
  if (found == rule.variables.end()) return std::nullopt;
  return found - rule.variables.begin();
}

}  // namespace

Saturation::Saturation(TermStore& terms, Rewriter* rewriter, Equation goal)
    : terms_(terms),
      rewriter_(rewriter),
      graph_(terms),
      lhs_(graph_.add(goal.lhs)),
      rhs_(graph_.add(goal.rhs)) {}

bool Saturation::run(const EquationSet& equations, SaturationLimits limits, IsUsable is_usable) {
  rewrite_new_nodes();
  bool changed = true;
  for (unsigned round = 0; round < limits.rounds && changed && !is_goal_proved(); ++round) {
    std::vector<Application> found;
    int64_t steps = kMatchStepsPerNode * static_cast<int64_t>(limits.nodes);
    for (NodeId node = 0; node < graph_.size(); ++node) {
      if (graph_.class_of(node) != node) continue;
      equations.match(graph_, terms_, node, steps, [&](const EquationSet::Instance& instance) {
        if (!is_usable(instance.rule.reason)) return;
        found.push_back(
            {&instance.rule, instance.matched, {instance.images.begin(), instance.images.end()}});
      });
    }

    changed = false;
    for (size_t i = 0; i < found.size() && !is_goal_proved(); ++i)
      changed |= apply(equations.terms(), found[i], graph_.size() < limits.nodes);
    rewrite_new_nodes();
    rewrite_with_smaller_arguments(limits.nodes);
  }
  return is_goal_proved();
}

/// The rewriter sees terms and not classes. To let it profit from what the equations have
/// simplified, it is given each node with the smallest terms of the classes of its arguments.
void Saturation::rewrite_with_smaller_arguments(size_t most_nodes) {
  if (rewriter_ == nullptr) return;
  for (NodeId node = 0; node < graph_.size() && graph_.size() < most_nodes && !is_goal_proved();
       ++node) {
    TermList arguments;
    for (const NodeId argument : graph_.arguments(node))
      arguments.push_back(graph_.smallest_term(argument));
    const TermId term = graph_.term(node);
    if (graph_.is_duplicate(node) || std::ranges::equal(arguments, terms_.arguments(term)))
      continue;

    const TermId smaller = terms_.make(terms_.head(term), arguments);
    const TermId normal = rewriter_->rewrite(smaller);
    if (normal == smaller) continue;
    const NodeId source = graph_.add(smaller);
    const NodeId target = graph_.add(normal);
    graph_.merge(source, target, kByRewriter);
  }
}

/// Merges each new node with its normal form. The nodes that this adds need no rewriting.
void Saturation::rewrite_new_nodes() {
  if (rewriter_ == nullptr) return;
  const size_t end = graph_.size();
  for (NodeId node = first_unrewritten_; node < end && !is_goal_proved(); ++node) {
    if (graph_.is_duplicate(node)) continue;
    const TermId normal = rewriter_->rewrite(graph_.term(node));
    const NodeId target = graph_.add(normal);
    graph_.merge(node, target, kByRewriter);
  }
  first_unrewritten_ = static_cast<NodeId>(graph_.size());
}

/// Returns whether the graph has changed. Unless `may_grow`, the result of the rule must be in the
/// graph already.
bool Saturation::apply(const TermStore& patterns, const Application& application, bool may_grow) {
  const EquationSet::Directed& rule = *application.rule;
  assert(application.images.size() == rule.variables.size());
  const NodeId result = find_instance(patterns, rule.to, application);
  if (result == TermGraph::kNoNode && !may_grow) return false;
  if (result != TermGraph::kNoNode && graph_.equal(result, application.matched)) return false;

  // Both sides of the instance are added as they are, so that the merge is one use of the rule.
  const TermId from = instantiate(patterns, rule.from, application);
  const TermId to = instantiate(patterns, rule.to, application);
  const NodeId source = graph_.add(from);
  const NodeId target = graph_.add(to);
  graph_.merge(source, target, rule.reason);
  return true;
}

Saturation::NodeId Saturation::find_instance(const TermStore& patterns, TermId pattern,
                                             const Application& application) {
  if (const auto place = place_of(pattern, *application.rule)) return application.images[*place];
  if (patterns.is_constant(pattern))
    return graph_.look_up(terms_.head(terms_.constant(patterns.value(pattern))), {});
  TermGraph::Nodes classes;
  for (const TermId argument : patterns.arguments(pattern)) {
    classes.push_back(find_instance(patterns, argument, application));
    if (classes.back() == TermGraph::kNoNode) return TermGraph::kNoNode;
  }
  return graph_.look_up(patterns.head(pattern), classes);
}

TermId Saturation::instantiate(const TermStore& patterns, TermId pattern,
                               const Application& application) {
  if (const auto place = place_of(pattern, *application.rule))
    return graph_.smallest_term(application.images[*place]);
  if (patterns.is_constant(pattern)) return terms_.constant(patterns.value(pattern));
  if (patterns.op(pattern) == Op::Variable) return pattern;
  TermList arguments;
  for (const TermId argument : patterns.arguments(pattern))
    arguments.push_back(instantiate(patterns, argument, application));
  return terms_.make(patterns.head(pattern), arguments);
}

}  // namespace rulesmith
