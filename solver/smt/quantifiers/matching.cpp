#include "solver/smt/quantifiers/matching.h"

#include <algorithm>
#include <cassert>
#include <optional>

#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>

#include "solver/term/term_map.h"
#include "solver/term/traversal.h"

// E-matching by backtracking over a stack of goals. Terms match up to their values in the model: if
// a and g(b) have the same value, then the trigger f(g(x)) matches f(a) with x = b.

namespace rulesmith::quantifiers {
namespace {

/// Evaluates the body of a quantifier at a binding, as far as the relevant terms determine the
/// value. The instance is not built.
class PartialEvaluator {
 public:
  PartialEvaluator(Context& context, Relevancy& relevancy, const Quantified& quantified)
      : context_(context), terms_(context.terms), relevancy_(relevancy), quantified_(quantified) {
    for_each_subterm(terms_, quantified.body, [&](TermId term) {
      const bool is_bound =
          terms_.arguments(term).empty() && context.binders.has_bound_variable(term);
      values_.emplace(
          term, is_bound || !terms_.arguments(term).empty() ? kNoTerm : relevancy.class_of(term));
      if (!terms_.arguments(term).empty()) applications_.push_back(term);
    });
  }

  /// The value of the body when the variables have the values `classes`, or kNoTerm if it is
  /// unknown.
  TermId evaluate(Terms classes) {
    assert(classes.size() == quantified_.variables.size());
    context_.meter.tick(applications_.size());
    for (size_t i = 0; i < classes.size(); ++i)
      values_.emplace(quantified_.variables[i], classes[i]);
    for (const TermId term : applications_) values_.emplace(term, apply(term));
    return values_.at(quantified_.body);
  }

 private:
  /// The value of `term`, from the values of its arguments, or kNoTerm if it is unknown.
  TermId apply(TermId term) {
    const Operator head = terms_.head(term);
    TermList classes;
    for (const TermId argument : terms_.arguments(term)) classes.push_back(values_.at(argument));
    if (head.op == Op::Ite && classes[0] != kNoTerm)
      return classes[terms_.value(classes[0]).boolean() ? 1 : 2];
    if (head.op == Op::And || head.op == Op::Or) {
      const TermId deciding = terms_.constant(head.op == Op::Or);
      if (std::ranges::count(classes, deciding) > 0) return deciding;
    }
    if (std::ranges::count(classes, kNoTerm) > 0) return kNoTerm;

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
  const Quantified& quantified_;
  std::vector<TermId> applications_;
  TermMap<TermId> values_;
};

/// Finds the matches of the triggers of one quantifier.
class Matcher {
 public:
  Matcher(Context& context, Relevancy& relevancy, Quantifier& quantifier,
          std::vector<Match>& matches)
      : context_(context),
        terms_(context.terms),
        relevancy_(relevancy),
        quantifier_(quantifier),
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

  /// The entry of `variable` in the binding, which is kNoTerm while the variable is unbound.
  TermId& slot(TermId variable) {
    const Terms variables = quantifier_.variables;
    return binding_[static_cast<size_t>(std::ranges::find(variables, variable) -
                                        variables.begin())];
  }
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

  /// Meets the goal that `variable` matches `term`, and solves the remaining goals.
  void bind(TermId variable, TermId term, uint32_t generation) {
    TermId& bound = slot(variable);
    if (bound == kNoTerm) {
      bound = term;
      solve(generation);
      bound = kNoTerm;
    } else if (are_equal(bound, term)) {
      solve(generation);
    }
  }

  /// Tries each application that the goal's pattern may match, with goals for its arguments.
  void descend(Goal goal, uint32_t generation) {
    const Terms parts = terms_.arguments(goal.pattern);
    for (const TermId candidate : candidates_for(goal)) {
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

  /// Adds the current binding to the matches, unless its instance exists or is true already.
  void report(uint32_t generation) {
    if (!evaluator_) {
      evaluator_.emplace(context_, relevancy_, quantifier_);
      for (const Quantifier::Instance& instance : quantifier_.instances)
        seen_.insert(classes_of(instance.binding));
    }

    const TermList classes = classes_of(binding_);
    const bool is_new = seen_.insert(classes).second;
    if (!is_new) return;
    const TermId truth = evaluator_->evaluate(classes);
    if (truth == kNoTerm || !terms_.value(truth).boolean())
      matches_.push_back({&quantifier_, binding_, generation, truth != kNoTerm});
  }

  Context& context_;
  TermStore& terms_;
  Relevancy& relevancy_;
  Quantifier& quantifier_;
  std::vector<Match>& matches_;
  std::optional<PartialEvaluator> evaluator_;
  absl::flat_hash_set<TermList> seen_;  // The values of the bindings that have been tried.
  std::vector<Goal> goals_;
  Binding binding_;
  size_t effort_ = 0;  // How many more terms the current trigger may try.
};

}  // namespace

void find_matches(Context& context, Relevancy& relevancy, Quantifier& quantifier, size_t effort,
                  std::vector<Match>& matches) {
  if (!quantifier.triggers) quantifier.triggers = choose_triggers(context, quantifier);
  Matcher matcher(context, relevancy, quantifier, matches);
  for (const Trigger& trigger : *quantifier.triggers) matcher.match(trigger, effort);
}

}  // namespace rulesmith::quantifiers
