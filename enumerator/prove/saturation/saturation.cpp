#include "enumerator/prove/saturation/saturation.h"

#include <algorithm>

namespace rulesmith {
namespace {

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
  for (unsigned round = 0; round < limits.rounds && changed && !has_met(); ++round) {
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
    for (size_t i = 0; i < found.size() && !has_met(); ++i)
      changed |= apply(equations.terms(), found[i], graph_.size() < limits.nodes);
    rewrite_new_nodes();
    rewrite_with_smaller_arguments(limits.nodes);
  }
  return has_met();
}

/// The rewriter sees terms and not classes, so it has to be shown what an equation has simplified.
void Saturation::rewrite_with_smaller_arguments(size_t most_nodes) {
  if (rewriter_ == nullptr) return;
  for (NodeId node = 0; node < graph_.size() && graph_.size() < most_nodes && !has_met(); ++node) {
    TermList arguments;
    for (const NodeId argument : graph_.arguments(node))
      arguments.push_back(graph_.smallest_term(argument));
    const TermId term = graph_.term(node);
    if (graph_.is_repeat(node) || std::ranges::equal(arguments, terms_.arguments(term))) continue;
    const TermId smaller = terms_.make(terms_.head(term), arguments);
    const TermId normal = rewriter_->rewrite(smaller);
    if (normal == smaller) continue;
    const NodeId source = graph_.add(smaller);
    graph_.merge(source, graph_.add(normal), kByRewriter);
  }
}

void Saturation::rewrite_new_nodes() {
  if (rewriter_ == nullptr) return;
  for (const size_t end = graph_.size(); rewritten_ < end && !has_met(); ++rewritten_) {
    if (graph_.is_repeat(rewritten_)) continue;
    graph_.merge(rewritten_, graph_.add(rewriter_->rewrite(graph_.term(rewritten_))), kByRewriter);
  }
  rewritten_ = static_cast<NodeId>(graph_.size());
}

/// Both sides of the instance are added as they are, so that the merge is one use of the rule.
bool Saturation::apply(const TermStore& patterns, const Application& application, bool may_grow) {
  const EquationSet::Directed& rule = *application.rule;
  const NodeId result = find(patterns, rule.to, application);
  if (result == TermGraph::kNoNode ? !may_grow : graph_.equal(result, application.matched))
    return false;
  const TermId from = instantiate(patterns, rule.from, application);
  const TermId to = instantiate(patterns, rule.to, application);
  const NodeId source = graph_.add(from);
  graph_.merge(source, graph_.add(to), rule.reason);
  return true;
}

Saturation::NodeId Saturation::find(const TermStore& patterns, TermId pattern,
                                    const Application& application) {
  if (const auto place = place_of(pattern, *application.rule)) return application.images[*place];
  if (patterns.is_constant(pattern))
    return graph_.look_up(terms_.head(terms_.constant(patterns.value(pattern))), {});
  TermGraph::Nodes classes;
  for (const TermId argument : patterns.arguments(pattern)) {
    classes.push_back(find(patterns, argument, application));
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
