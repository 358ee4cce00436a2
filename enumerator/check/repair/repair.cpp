#include "enumerator/check/repair/repair.h"

#include "enumerator/check/repair/condition_search.h"
#include "enumerator/check/repair/wording.h"
#include "solver/formats/rare/rare.h"
#include "solver/syntax/portable.h"
#include "solver/syntax/printer.h"

namespace rulesmith {
namespace {

/// Writes the condition of `repaired` in SMT-LIB if its sorts are fixed, and otherwise in RARE.
void write_condition(const repair::RepairProblem& problem, const RewriteRule& repaired,
                     Repair& result) {
  const Pattern condition = repaired.condition.value_or(Pattern::constant(true));
  TermStore& terms = problem.terms();

  // A parameter that the condition defines keeps its name, unless a sort depends on it.
  Bindings bindings;
  for (const Parameter& parameter : repaired.parameters) {
    const bool is_fixed = parameter.sort.family == GradualSort::Family::Exact && !parameter.is_list;
    bindings.push_back(is_fixed ? Binding::to(terms.variable(parameter.name, parameter.sort.sort))
                                : Binding());
  }
  std::optional<TermId> term = problem.build(condition, bindings);
  if (!term && problem.has_one_instance())
    term = problem.build(condition, problem.instances().front().bindings);
  if (!term) {
    result.condition = to_rare(repaired, condition);
    return;
  }

  const TermId portable = to_portable(terms, *term);
  result.condition = to_smtlib(terms, portable);
  result.definitions = recursive_definitions(terms, {&portable, 1});
}

}  // namespace

std::optional<Repair> repair_rule(const RewriteRule& rule, RuleVerdict verdict,
                                  const RuleSpeller& spell, const RuleCheckOptions& options,
                                  const Budget& budget) {
  const bool is_sound = verdict == RuleVerdict::Proved || verdict == RuleVerdict::Tested;
  if (is_sound ? !rule.condition : verdict != RuleVerdict::Unsound) return std::nullopt;

  TermStore terms;
  repair::RepairProblem problem(terms, rule, options.seed);
  const auto old = is_sound ? repair::OldCondition::Weaken : repair::OldCondition::Replace;
  const std::optional<repair::FoundCondition> found =
      repair::find_condition(problem, old, options, budget);
  if (!found) return std::nullopt;
  // The search for a repair has less time than the check, and may miss the counterexample.
  const Pattern old_condition = repair::joined(Op::And, problem.open_conjuncts());
  if (found->condition == old_condition) return std::nullopt;

  const RewriteRule repaired = problem.with_condition(found->condition);
  Repair result{
      .rule = spell(repaired), .is_proved = found->is_proved, .is_weakest = found->is_weakest};
  write_condition(problem, repaired, result);
  return result;
}

}  // namespace rulesmith
