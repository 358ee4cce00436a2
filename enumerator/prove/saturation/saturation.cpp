#include "enumerator/prove/saturation/saturation.h"

#include <algorithm>
#include <array>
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

/// Whether `term` is an equality or an inequality between variables and literals.
bool compares_leaves(const TermStore& terms, TermId term) {
  using enum Op;
  constexpr std::array kComparisons{Equal, Distinct, Lt,    Le,    Gt,    Ge,    BvUlt,
                                    BvUle, BvUgt,    BvUge, BvSlt, BvSle, BvSgt, BvSge};
  const auto is_leaf = [&](TermId argument) { return terms.arguments(argument).empty(); };
  return std::ranges::count(kComparisons, terms.op(term)) > 0 &&
         std::ranges::all_of(terms.arguments(term), is_leaf);
}

}  // namespace

Saturation::Saturation(TermStore& terms, Rewriter* rewriter, Equation goal, Assumption* assumption)
    : terms_(terms),
      rewriter_(rewriter),
      assumption_(assumption),
      graph_(terms),
      lhs_(graph_.add(goal.lhs)),
      rhs_(graph_.add(goal.rhs)) {}

bool Saturation::run(const EquationSet& equations, SaturationLimits limits, IsUsable is_usable) {
  add_assumption();
  rewrite_new_nodes();
  evaluate_new_nodes();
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
    evaluate_new_nodes();
  }
  return is_goal_proved();
}

void Saturation::merge(TermId a, TermId b, Reason reason) {
  const NodeId source = graph_.add(a);
  const NodeId target = graph_.add(b);
  graph_.merge(source, target, reason);
}

/// Adds the equalities that the conjuncts of the assumption state outright.
void Saturation::add_assumption() {
  if (assumption_ == nullptr) return;
  for (const TermId conjunct : conjuncts_of(terms_, assumption_->condition())) {
    merge(conjunct, terms_.constant(true), kByAssumption);
    const Op op = terms_.op(conjunct);
    const Terms operands = terms_.arguments(conjunct);
    if (op == Op::Not) merge(operands[0], terms_.constant(false), kByAssumption);
    if (op == Op::Equal) merge(operands[0], operands[1], kByAssumption);
    if (op == Op::Distinct)
      merge(terms_.make(Op::Equal, operands), terms_.constant(false), kByAssumption);
  }
}

/// A rewriter computes the terms that have only literals and symbolic constants, so it does not
/// matter how they are written. Those that are equal under the assumption are merged, with each
/// other and with their value if they have just one. And a comparison of leaves that the assumption
/// decides needs no rule: `(< a 0)` says that `(<= a 1)` is true.
void Saturation::evaluate_new_nodes() {
  if (assumption_ == nullptr) return;
  for (auto node = static_cast<NodeId>(is_foldable_.size()); node < graph_.size(); ++node) {
    const TermId term = graph_.term(node);
    const bool is_ordinary = terms_.op(term) == Op::Variable && !terms_.is_symbolic_constant(term);
    const auto is_foldable = [&](NodeId argument) -> bool { return is_foldable_[argument]; };
    is_foldable_.push_back(!is_ordinary &&
                           std::ranges::all_of(graph_.arguments(node), is_foldable));

    if (is_foldable_.back() && terms_.sort(term) != Sort::regex()) {
      const auto [first, is_new] =
          by_fingerprint_.try_emplace(assumption_->fingerprint(term), node);
      const TermId other = is_new ? assumption_->first_value(term) : graph_.term(first->second);
      merge_if_implied(term, other, kByFolding);
    } else if (compares_leaves(terms_, term)) {
      merge_if_implied(term, assumption_->first_value(term), kByAssumption);
    }
  }
}

void Saturation::merge_if_implied(TermId a, TermId b, Reason reason) {
  if (a != b && assumption_->implies(terms_.make(Op::Equal, {a, b}))) merge(a, b, reason);
}

TermId Saturation::foldable_member(NodeId node) const {
  NodeId first = TermGraph::kNoNode;
  NodeId member = node;
  do {
    if (member < is_foldable_.size() && is_foldable_[member]) first = std::min(first, member);
    member = graph_.next_in_class(member);
  } while (member != node);
  return first == TermGraph::kNoNode ? kNoTerm : graph_.term(first);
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
    if (normal != smaller) merge(smaller, normal, kByRewriter);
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
  if (!is_applicable(patterns, application)) return false;

  // Both sides of the instance are added as they are, so that the merge is one use of the rule.
  const TermId from = instantiate(patterns, rule.from, application);
  const TermId to = instantiate(patterns, rule.to, application);
  merge(from, to, rule.reason);
  return true;
}

/// Whether the rule's symbolic constants have matched constants, and its condition holds.
bool Saturation::is_applicable(const TermStore& patterns, const Application& application) {
  const EquationSet::Directed& rule = *application.rule;
  for (size_t i = 0; i < rule.variables.size(); ++i) {
    if (!patterns.is_symbolic_constant(rule.variables[i])) continue;
    if (foldable_member(application.images[i]) == kNoTerm) return false;
  }
  if (rule.condition == kNoTerm) return true;
  return assumption_ != nullptr &&
         assumption_->implies(instantiate(patterns, rule.condition, application));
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
  if (const auto place = place_of(pattern, *application.rule)) {
    const NodeId image = application.images[*place];
    return patterns.is_symbolic_constant(pattern) ? foldable_member(image)
                                                  : graph_.smallest_term(image);
  }
  if (patterns.is_constant(pattern)) return terms_.constant(patterns.value(pattern));
  if (patterns.op(pattern) == Op::Variable) return pattern;
  TermList arguments;
  for (const TermId argument : patterns.arguments(pattern))
    arguments.push_back(instantiate(patterns, argument, application));
  return terms_.make(patterns.head(pattern), arguments);
}

}  // namespace rulesmith
