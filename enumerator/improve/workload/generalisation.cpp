#include "enumerator/improve/workload/generalisation.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "enumerator/check/repair/condition_search.h"
#include "enumerator/discover/literal_instances.h"
#include "enumerator/improve/workload/literals.h"
#include "enumerator/prove/strategies.h"
#include "solver/eval/instantiate.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// A fragment has the literals that happened to be in the user's file. A rule for just those would
// seldom fire again, so they are taken out, as Hydra does for LLVM (Mukherjee and Regehr, OOPSLA
// 2024). The condition on symbolic constants comes from the search of `rewrite-check --repair`.

namespace rulesmith::improve {
namespace {

class Generaliser {
 public:
  Generaliser(TermStore& terms, const VariablePool& pool, const Rule& rule, const Budget& budget)
      : terms_(terms), pool_(pool), rule_(rule), budget_(budget) {}

  /// Replaces each literal by a new variable, if the rule stays true.
  void free_literals() {
    size_t freed = 0;
    for (const TermId literal : literals_of(terms_, rule_.lhs)) {
      if (freed == kMostGeneralisedLiterals) return;
      const TermId variable = unused_variable(terms_.sort(literal));
      if (variable == kNoTerm) continue;
      const Rule general = with(rule_, {&literal, 1}, {&variable, 1});
      if (!is_true(general)) continue;
      rule_ = general;
      ++freed;
    }
  }

  /// Replaces the literals by symbolic constants, if some condition makes the rule true.
  void abstract_literals(Conditions conditions) {
    const std::vector<TermId> literals = literals_to_abstract();
    if (literals.empty() || literals.size() > kMostGeneralisedLiterals) return;

    std::vector<TermId> constants;
    for (const TermId literal : literals) {
      const Sort sort = terms_.sort(literal);
      const auto number =
          std::ranges::count(constants, sort, [&](TermId each) { return terms_.sort(each); });
      constants.push_back(pool_.find({sort, static_cast<size_t>(number), true}));
      if (constants.back() == kNoTerm) return;
    }
    Rule general = with(rule_, literals, constants);
    general.rhs = with_folds(general.rhs, literals, constants);
    if (!is_true(general)) {
      if (conditions == Conditions::None) return;
      general.condition = condition_for(general);
      if (general.condition == kNoTerm || !is_worthwhile(general, literals, constants)) return;
    }
    rule_ = general;
  }

  const Rule& rule() const { return rule_; }

 private:
  /// A special literal in a computation, as in (* (- 1) x), is mostly the point of the rule. So it
  /// stays, unless there are no others. One that is only compared with is a bound like any other.
  std::vector<TermId> literals_to_abstract() const {
    const std::vector<TermId> all = literals_of(terms_, rule_.lhs);
    std::vector<TermId> chosen = all;
    for_each_subterm(terms_, rule_.lhs, [&](TermId part) {
      if (terms_.sort(part) == Sort::boolean()) return;
      for (const TermId operand : terms_.arguments(part)) {
        if (terms_.is_constant(operand) && is_special(terms_, operand)) std::erase(chosen, operand);
      }
    });
    return chosen.empty() ? all : chosen;
  }

  /// kNoTerm if the pool has none.
  TermId unused_variable(Sort sort) const {
    const std::vector<TermId> used = variables_of(terms_, {&rule_.lhs, 1});
    for (size_t number = 0;; ++number) {
      const TermId variable = pool_.find({sort, number});
      if (std::ranges::count(used, variable) == 0) return variable;
    }
  }

  Rule with(const Rule& rule, Terms from, Terms to) {
    return {substitute(terms_, rule.lhs, from, to), substitute(terms_, rule.rhs, from, to),
            rule.size, Status::Tested};
  }

  /// Sampling misses what goes wrong only at one of the old literals, so the solver is asked too.
  bool is_true(const Rule& rule) {
    constexpr uint64_t kSteps = 100'000;
    ProofBudget budget{budget_, kSteps};
    const Strategy strategy = strategy_for_rules({.first_points = 512, .steps = kSteps});
    return !is_refuted(decide(terms_, claim_of(terms_, rule), strategy, budget));
  }

  /// `rhs` with each literal that can be computed from `literals` as that fold of `constants`.
  TermId with_folds(TermId rhs, Terms literals, Terms constants) {
    const std::vector<TermId> of_literals = folds_of(terms_, literals);
    const std::vector<TermId> of_constants = folds_of(terms_, constants);
    std::vector<TermId> from;
    std::vector<TermId> to;
    for (const TermId literal : literals_of(terms_, rhs)) {
      if (is_special(terms_, literal)) continue;
      const auto fold = std::ranges::find_if(of_literals, [&](TermId each) {
        return value_if_fixed(terms_, each) == terms_.value(literal);
      });
      if (fold == of_literals.end()) continue;
      from.push_back(literal);
      to.push_back(of_constants[fold - of_literals.begin()]);
    }
    return substitute(terms_, rhs, from, to);
  }

  /// kNoTerm if none is found.
  TermId condition_for(const Rule& rule) {
    const RewriteRule pattern = rule_of_terms(terms_, "", rule.lhs, rule.rhs);
    const RuleCheckOptions options{.steps = 500'000, .points = 4000};
    TermStore scratch;
    repair::RepairProblem problem(scratch, pattern, options.seed);
    const std::optional<repair::FoundCondition> found =
        repair::find_condition(problem, repair::OldCondition::Replace, options, budget_);
    if (!found) return kNoTerm;

    Bindings bindings;
    for (const TermId variable : variables_of(terms_, rule.parts()))
      bindings.push_back(Binding::to(variable));
    return instantiate(terms_, found->condition, bindings, terms_.maker());
  }

  /// Whether the condition is short, admits the rule that was found, and admits several others. It
  /// must not just give a constant its value back.
  bool is_worthwhile(const Rule& general, Terms literals, Terms constants) {
    constexpr Size kLargestCondition = 6;
    constexpr size_t kFewestInstances = 4;
    const auto is_literal = [&](TermId term) { return terms_.is_constant(term); };
    const auto is_constant = [&](TermId term) { return terms_.is_symbolic_constant(term); };
    for (const TermId conjunct : conjuncts_of(terms_, general.condition)) {
      const Terms sides = terms_.arguments(conjunct);
      if (terms_.op(conjunct) == Op::Equal && std::ranges::any_of(sides, is_literal) &&
          std::ranges::any_of(sides, is_constant))
        return false;
    }
    const TermId as_found = substitute(terms_, general.condition, constants, literals);
    return size_of(terms_, general.condition) <= kLargestCondition &&
           value_if_fixed(terms_, as_found) == Value(true) &&
           literal_instances(terms_, general).size() >= kFewestInstances;
  }

  TermStore& terms_;
  const VariablePool& pool_;
  Rule rule_;
  const Budget& budget_;
};

}  // namespace

std::optional<Rule> generalise(TermStore& terms, const VariablePool& pool, const Rule& rule,
                               Conditions conditions, const Budget& budget) {
  Generaliser generaliser(terms, pool, rule, budget);
  generaliser.free_literals();
  generaliser.abstract_literals(conditions);
  if (generaliser.rule().lhs == rule.lhs) return std::nullopt;
  return generaliser.rule();
}

}  // namespace rulesmith::improve
