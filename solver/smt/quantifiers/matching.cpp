#include "solver/smt/quantifiers/matching.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>

#include "solver/term/datatype.h"
#include "solver/term/traversal.h"

// E-matching by backtracking over a stack of goals. Terms match up to their values in the model: if
// a and g(b) have the same value, then the trigger f(g(x)) matches f(a) with x = b.

namespace rulesmith::quantifiers {
namespace {

/// Evaluates the body of a quantifier at a binding, as far as the relevant terms determine the
/// value. The instance is not built. The body is read as a clause, whose literals can be evaluated
/// as soon as their own variables are bound.
class PartialEvaluator {
 public:
  /// A bit for each variable of the quantifier, which has triggers only if there are at most 64.
  using Variables = uint64_t;

  PartialEvaluator(Context& context, Relevancy& relevancy, const Quantified& quantified)
      : context_(context),
        terms_(context.terms),
        relevancy_(relevancy),
        truths_{terms_.constant(false), terms_.constant(true)} {
    absl::flat_hash_map<TermId, uint32_t> numbers;
    for (const TermId variable : quantified.variables) {
      numbers.emplace(variable, nodes_.size());
      nodes_.push_back({.term = variable, .variables = Variables{1} << nodes_.size()});
    }
    const auto add_node = [&](TermId term, std::span<const uint32_t> arguments) {
      Node node{.term = term, .arguments = {arguments.begin(), arguments.end()}};
      for (const uint32_t argument : arguments) node.variables |= nodes_[argument].variables;
      if (!arguments.empty()) {
        if (node.variables == 0) node.value = apply(node);
      } else if (!context.binders.has_bound_variable(term)) {
        node.value = relevancy.class_of(term);
      }
      nodes_.push_back(std::move(node));
      return static_cast<uint32_t>(nodes_.size() - 1);
    };
    for (const TermId literal : operands_of(context.normaliser, Op::Or, quantified.body))
      literals_.push_back(fold(terms_, literal, numbers, add_node));

    dependants_.resize(quantified.variables.size());
    for (size_t i = quantified.variables.size(); i < nodes_.size(); ++i) {
      for (Variables rest = nodes_[i].variables; rest != 0; rest &= rest - 1)
        dependants_[static_cast<size_t>(std::countr_zero(rest))].push_back(i);
    }
    for (const uint32_t literal : literals_) nodes_[literal].is_literal = true;
    context.meter.tick(nodes_.size());
  }

  /// Gives the variable at `position` the class `value`, and evaluates what depends on it and on
  /// the others of `bound` alone. Returns false, and stops, if that makes a literal true and such
  /// instances are skipped.
  bool assign(size_t position, TermId value, Variables bound, TrueInstances true_instances) {
    const bool may_stop = true_instances == TrueInstances::Skipped;
    nodes_[position].value = value;
    if (may_stop && is_true_literal(nodes_[position])) return false;
    for (const size_t number : dependants_[position]) {
      Node& node = nodes_[number];
      if ((node.variables & ~bound) != 0) continue;
      context_.meter.tick();
      node.value = apply(node);
      if (may_stop && is_true_literal(node)) return false;
    }
    return true;
  }

  /// The value of the body once every variable is assigned, or nothing if it is unknown.
  std::optional<bool> truth() const {
    const auto has_value = [&](bool wanted) {
      return [this, wanted](uint32_t literal) { return nodes_[literal].value == constant(wanted); };
    };
    if (std::ranges::any_of(literals_, has_value(true))) return true;
    return std::ranges::all_of(literals_, has_value(false)) ? std::optional(false) : std::nullopt;
  }

 private:
  /// A subterm of the body. The variables come first, and each term after its arguments.
  struct Node {
    TermId term;
    absl::InlinedVector<uint32_t, 4> arguments{};
    Variables variables = 0;
    TermId value = kNoTerm;  // A class, or kNoTerm if it is unknown.
    bool is_literal = false;
  };

  TermId constant(bool truth) const { return truths_[truth ? 1 : 0]; }
  bool is_true_literal(const Node& node) const {
    return node.is_literal && node.value == constant(true);
  }

  /// The value of `node`, from the values of its arguments, or kNoTerm if it is unknown.
  TermId apply(const Node& node) {
    const Operator head = terms_.head(node.term);
    TermList classes;
    for (const uint32_t argument : node.arguments) classes.push_back(nodes_[argument].value);
    if (head.op == Op::Ite && classes[0] != kNoTerm)
      return classes[classes[0] == constant(true) ? 1 : 2];
    if (head.op == Op::And || head.op == Op::Or) {
      const TermId deciding = constant(head.op == Op::Or);
      if (std::ranges::count(classes, deciding) > 0) return deciding;
    }
    if (std::ranges::count(classes, kNoTerm) > 0) return kNoTerm;

    // The commonest operators need no arithmetic on values.
    if (head.op == Op::Not) return constant(classes[0] == constant(false));
    if (head.op == Op::Equal && terms_.sort(classes[0]) != Sort::regex())
      return constant(classes[0] == classes[1]);
    const Theory theory = info(head.op).theory;
    if (theory == Theory::Leaf || theory == Theory::Arrays)
      return relevancy_.look_up(head, classes);
    absl::InlinedVector<Value, 3> values;
    for (const TermId each : classes) values.push_back(terms_.value(each));
    try {
      return terms_.constant(apply_operator(head, values));
    } catch (const Unevaluable&) {
      return kNoTerm;
    }
  }

  Context& context_;
  TermStore& terms_;
  Relevancy& relevancy_;
  std::array<TermId, 2> truths_;
  std::vector<Node> nodes_;
  std::vector<uint32_t> literals_;
  std::vector<std::vector<size_t>> dependants_;  // By variable: the applications that contain it.
};

/// Finds the matches of the triggers of one quantifier.
class Matcher {
 public:
  Matcher(Context& context, Relevancy& relevancy, Quantifier& quantifier,
          TrueInstances true_instances, std::vector<Match>& matches)
      : context_(context),
        terms_(context.terms),
        relevancy_(relevancy),
        quantifier_(quantifier),
        true_instances_(true_instances),
        matches_(matches),
        binding_(quantifier.variables.size(), kNoTerm) {}

  void match(const Trigger& trigger, size_t effort) {
    effort_ = effort;
    goals_.clear();
    for (size_t i = trigger.size(); i-- > 0;) goals_.push_back({trigger[i], kNoTerm});
    solve(quantifier_.generation);
  }

 private:
  /// `pattern` must match a term in the class of `term`, or any relevant term if `term` is kNoTerm.
  struct Goal {
    TermId pattern;
    TermId term;
  };

  size_t position_of(TermId variable) const {
    const Terms variables = quantifier_.variables;
    return static_cast<size_t>(std::ranges::find(variables, variable) - variables.begin());
  }
  /// The entry of `variable` in the binding, which is kNoTerm while the variable is unbound.
  TermId slot(TermId variable) const { return binding_[position_of(variable)]; }
  bool are_equal(TermId a, TermId b) { return relevancy_.class_of(a) == relevancy_.class_of(b); }

  /// Reports each way to meet all the goals, and leaves the goals and the binding as they were.
  /// `generation` is the highest among the quantifier and the terms that are matched so far.
  void solve(uint32_t generation) {
    if (goals_.empty()) {
      report(generation + 1);
      return;
    }

    const Goal goal = goals_.back();
    goals_.pop_back();
    if (!context_.binders.has_bound_variable(goal.pattern)) {
      if (goal.term == kNoTerm || are_equal(goal.pattern, goal.term)) solve(generation);
    } else if (terms_.op(goal.pattern) == Op::Variable) {
      bind(goal.pattern, goal.term, generation);
    } else if (const TermId variable = shifted_variable(context_, goal.pattern);
               variable != kNoTerm && goal.term != kNoTerm) {
      const Op minus = terms_.op(goal.pattern) == Op::Add ? Op::Sub : Op::BvSub;
      const TermId shift = context_.normaliser.make(minus, {goal.pattern, variable});
      if (!context_.binders.has_bound_variable(shift))
        bind(variable, context_.normaliser.make(minus, {goal.term, shift}), generation);
    } else {
      descend(goal, generation);
    }
    goals_.push_back(goal);
  }

  /// Meets the goal that `variable` matches `term`, and solves the remaining goals. They need not
  /// be tried if the instance is true whatever the remaining variables are.
  void bind(TermId variable, TermId term, uint32_t generation) {
    const size_t position = position_of(variable);
    if (binding_[position] != kNoTerm) {
      if (are_equal(binding_[position], term)) solve(generation);
      return;
    }

    if (!evaluator_) evaluator_.emplace(context_, relevancy_, quantifier_);
    const PartialEvaluator::Variables before = bound_;
    bound_ |= PartialEvaluator::Variables{1} << position;
    binding_[position] = term;
    if (evaluator_->assign(position, relevancy_.class_of(term), bound_, true_instances_))
      solve(generation);
    binding_[position] = kNoTerm;
    bound_ = before;
  }

  /// Tries each application that the goal's pattern may match, with goals for its arguments.
  void descend(Goal goal, uint32_t generation) {
    const Terms parts = terms_.arguments(goal.pattern);
    const TermId implied = implied_construction(goal);
    for (const TermId candidate : implied != kNoTerm ? Terms(&implied, 1) : candidates_for(goal)) {
      if (effort_ == 0) return;
      --effort_;
      context_.meter.tick();
      const Terms arguments = terms_.arguments(candidate);
      const bool has_same_sorts = std::ranges::equal(
          parts, arguments, [&](TermId a, TermId b) { return terms_.sort(a) == terms_.sort(b); });
      if (!has_same_sorts) continue;
      if (goal.term != kNoTerm && !are_equal(goal.term, candidate)) continue;

      // Leaves are pushed last and so met first: they fail fast, and narrow down the other goals.
      for (const bool leaves : {false, true}) {
        for (size_t i = 0; i < parts.size(); ++i) {
          if (is_leaf(parts[i]) == leaves) goals_.push_back({parts[i], arguments[i]});
        }
      }
      solve(std::max(generation, relevancy_.generation(candidate)));
      goals_.resize(goals_.size() - parts.size());
    }
  }

  /// A constructor in a pattern also matches a constant, or a term that is tested for it, where no
  /// relevant term applies it. Returns the application that such a term equals, or else kNoTerm.
  TermId implied_construction(Goal goal) {
    const Operator head = terms_.head(goal.pattern);
    if (head.op != Op::Construct || goal.term == kNoTerm) return kNoTerm;
    const DatatypeMember member = DatatypeMember::of(head);
    const TermId value = relevancy_.class_of(goal.term);
    if (terms_.value(value).compound().constructor() != member.constructor) return kNoTerm;
    if (!relevancy_.applications(head, Relevancy::kResult, value).empty()) return kNoTerm;

    const TermId oldest = relevancy_.representative(value);
    const TermId subject = oldest != kNoTerm && terms_.is_constant(oldest) ? oldest : goal.term;
    const bool is_known = terms_.is_constant(subject) ||
                          constructors_of(member.datatype).size() == 1 ||
                          !relevancy_.applications(member.as(Op::Tester), 0, value).empty();
    if (!is_known) return kNoTerm;
    TermList fields;
    for (size_t i = 0; i < member.declared().fields.size(); ++i)
      fields.push_back(context_.normaliser.make(member.selector(i), {subject}));
    return terms_.make(head, fields);
  }

  bool is_leaf(TermId pattern) {
    return terms_.op(pattern) == Op::Variable || !context_.binders.has_bound_variable(pattern);
  }

  /// The applications to try for `goal`: the shortest of the lists that are indexed by the known
  /// result or by a known argument.
  Terms candidates_for(Goal goal) {
    const Operator head = terms_.head(goal.pattern);
    Terms best = relevancy_.applications(head);
    const auto narrow = [&](uint32_t position, TermId known) {
      if (known == kNoTerm) return;
      const Terms list = relevancy_.applications(head, position, relevancy_.class_of(known));
      if (list.size() < best.size()) best = list;
    };
    narrow(Relevancy::kResult, goal.term);
    const Terms parts = terms_.arguments(goal.pattern);
    for (uint32_t i = 0; i < parts.size(); ++i) {
      if (is_leaf(parts[i]))
        narrow(i, context_.binders.has_bound_variable(parts[i]) ? slot(parts[i]) : parts[i]);
    }
    return best;
  }

  TermList classes_of(const Binding& binding) {
    TermList classes;
    for (const TermId term : binding) classes.push_back(relevancy_.class_of(term));
    return classes;
  }

  /// Adds the current binding to the matches, unless its instance exists or is to be skipped.
  void report(uint32_t generation) {
    const std::optional<bool> truth = evaluator_.value().truth();
    if (truth == true && true_instances_ == TrueInstances::Skipped) return;
    if (seen_.empty()) {
      for (const Quantifier::Instance& instance : quantifier_.instances)
        seen_.insert(classes_of(instance.binding));
    }
    const bool is_new = seen_.insert(classes_of(binding_)).second;
    if (is_new) matches_.push_back({&quantifier_, binding_, generation, truth});
  }

  Context& context_;
  TermStore& terms_;
  Relevancy& relevancy_;
  Quantifier& quantifier_;
  TrueInstances true_instances_;
  std::vector<Match>& matches_;
  std::optional<PartialEvaluator> evaluator_;
  absl::flat_hash_set<TermList> seen_;  // The values of the bindings that have been tried.
  std::vector<Goal> goals_;
  Binding binding_;
  PartialEvaluator::Variables bound_ = 0;
  size_t effort_ = 0;  // How many more terms the current trigger may try.
};

}  // namespace

void find_matches(Context& context, Relevancy& relevancy, Quantifier& quantifier, size_t effort,
                  TrueInstances true_instances, std::vector<Match>& matches) {
  if (!quantifier.triggers) quantifier.triggers = choose_triggers(context, quantifier);
  Matcher matcher(context, relevancy, quantifier, true_instances, matches);
  for (const Trigger& trigger : *quantifier.triggers) matcher.match(trigger, effort);
}

}  // namespace rulesmith::quantifiers
