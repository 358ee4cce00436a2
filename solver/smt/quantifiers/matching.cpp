#include "solver/smt/quantifiers/matching.h"

#include <algorithm>

#include "solver/term/traversal.h"

namespace rulesmith::quantifiers {
namespace {

/// The class of a body at a binding, as far as the relevant terms settle it. No term is built.
class PartialEvaluator {
 public:
  PartialEvaluator(Context& context, Situation& situation, const Quantified& quantified)
      : context_(context), terms_(context.terms), situation_(situation), quantified_(quantified) {
    for_each_subterm(terms_, quantified.body, [&](TermId term) {
      const bool is_bound = terms_.arguments(term).empty() && context.binders.is_open(term);
      values_.emplace(
          term, is_bound || !terms_.arguments(term).empty() ? kNoTerm : situation.class_of(term));
      if (!terms_.arguments(term).empty()) applications_.push_back(term);
    });
  }

  /// kNoTerm if it is not settled.
  TermId evaluate(Terms classes) {
    context_.meter.tick(applications_.size());
    for (size_t i = 0; i < classes.size(); ++i)
      values_.emplace(quantified_.variables[i], classes[i]);
    for (const TermId term : applications_) values_.emplace(term, apply(term));
    return values_.at(quantified_.body);
  }

 private:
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
      return situation_.look_up(head, classes);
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
  Situation& situation_;
  const Quantified& quantified_;
  std::vector<TermId> applications_;
  TermMap<TermId> values_;
};

class Matcher {
 public:
  Matcher(Context& context, Situation& situation, Quantifier& quantifier,
          std::vector<Match>& matches)
      : context_(context),
        terms_(context.terms),
        situation_(situation),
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
  /// `pattern` must match the class of `term`, or anything if there is none.
  struct Goal {
    TermId pattern;
    TermId term;
  };

  TermId& slot(TermId variable) {
    const Terms variables = quantifier_.variables;
    return binding_[static_cast<size_t>(std::ranges::find(variables, variable) -
                                        variables.begin())];
  }
  bool are_equal(TermId a, TermId b) { return situation_.class_of(a) == situation_.class_of(b); }

  /// Reports each way to meet all the goals, and leaves them as they were.
  void solve(uint32_t generation) {
    if (goals_.empty()) return report(generation + 1);
    const Goal goal = goals_.back();
    goals_.pop_back();
    if (!context_.binders.is_open(goal.pattern)) {
      if (goal.term == kNoTerm || are_equal(goal.pattern, goal.term)) solve(generation);
    } else if (terms_.op(goal.pattern) == Op::Variable) {
      bind(goal.pattern, goal.term, generation);
    } else if (const TermId variable = shifted_variable(context_, goal.pattern);
               variable != kNoTerm && goal.term != kNoTerm) {
      const Op minus = terms_.op(goal.pattern) == Op::Add ? Op::Sub : Op::BvSub;
      const TermId shift = context_.normaliser.make(minus, {goal.pattern, variable});
      if (!context_.binders.is_open(shift))
        bind(variable, context_.normaliser.make(minus, {goal.term, shift}), generation);
    } else {
      descend(goal, generation);
    }
    goals_.push_back(goal);
  }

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

  void descend(Goal goal, uint32_t generation) {
    const Terms parts = terms_.arguments(goal.pattern);
    for (const TermId candidate : candidates_for(goal)) {
      if (effort_ == 0) return;
      --effort_;
      context_.meter.tick();
      const Terms arguments = terms_.arguments(candidate);
      if (!std::ranges::equal(
              parts, arguments,
              [&](TermId a, TermId b) { return terms_.sort(a) == terms_.sort(b); }) ||
          (goal.term != kNoTerm && !are_equal(goal.term, candidate)))
        continue;
      // Leaves are met first: they fail fast, and narrow the search for the others.
      for (const bool leaves : {false, true}) {
        for (size_t i = 0; i < parts.size(); ++i) {
          if (is_leaf(parts[i]) == leaves) goals_.push_back({parts[i], arguments[i]});
        }
      }
      solve(std::max(generation, situation_.generation(candidate)));
      goals_.resize(goals_.size() - parts.size());
    }
  }

  bool is_leaf(TermId pattern) {
    return terms_.op(pattern) == Op::Variable || !context_.binders.is_open(pattern);
  }

  /// The shortest list that what is known of the result and the arguments leads to.
  Terms candidates_for(Goal goal) {
    const Operator head = terms_.head(goal.pattern);
    Terms best = situation_.applications(head);
    const auto narrow = [&](uint32_t position, TermId known) {
      if (known == kNoTerm) return;
      const Terms list = situation_.applications(head, position, situation_.class_of(known));
      if (list.size() < best.size()) best = list;
    };
    narrow(Situation::kResult, goal.term);
    const Terms parts = terms_.arguments(goal.pattern);
    for (uint32_t i = 0; i < parts.size(); ++i) {
      if (is_leaf(parts[i]))
        narrow(i, context_.binders.is_open(parts[i]) ? slot(parts[i]) : parts[i]);
    }
    return best;
  }

  TermList classes_of(const Binding& binding) {
    TermList classes;
    for (const TermId term : binding) classes.push_back(situation_.class_of(term));
    return classes;
  }

  void report(uint32_t generation) {
    if (!evaluator_) {
      evaluator_.emplace(context_, situation_, quantifier_);
      for (const Quantifier::Instance& instance : quantifier_.instances)
        seen_.insert(classes_of(instance.binding));
    }
    const TermList classes = classes_of(binding_);
    if (!seen_.insert(classes).second) return;
    const TermId truth = evaluator_->evaluate(classes);
    if (truth == kNoTerm || !terms_.value(truth).boolean())
      matches_.push_back({&quantifier_, binding_, generation, truth != kNoTerm});
  }

  Context& context_;
  TermStore& terms_;
  Situation& situation_;
  Quantifier& quantifier_;
  std::vector<Match>& matches_;
  std::optional<PartialEvaluator> evaluator_;
  absl::flat_hash_set<TermList> seen_;
  std::vector<Goal> goals_;
  Binding binding_;
  size_t effort_ = 0;
};

}  // namespace

void find_matches(Context& context, Situation& situation, Quantifier& quantifier, size_t effort,
                  std::vector<Match>& matches) {
  if (!quantifier.triggers) quantifier.triggers = choose_triggers(context, quantifier);
  Matcher matcher(context, situation, quantifier, matches);
  for (const Trigger& trigger : *quantifier.triggers) matcher.match(trigger, effort);
}

}  // namespace rulesmith::quantifiers
