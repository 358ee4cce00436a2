#include "enumerator/prove/strategies.h"

#include "enumerator/prove/stages/all_inputs.h"
#include "enumerator/prove/stages/condition_model.h"
#include "enumerator/prove/stages/every_width.h"
#include "enumerator/prove/stages/external_solver.h"
#include "enumerator/prove/stages/far_sampling.h"
#include "enumerator/prove/stages/integer_cases.h"
#include "enumerator/prove/stages/languages.h"
#include "enumerator/prove/stages/lemmas.h"
#include "enumerator/prove/stages/multiples.h"
#include "enumerator/prove/stages/normal_forms.h"
#include "enumerator/prove/stages/sampling.h"
#include "enumerator/prove/stages/shift_cases.h"
#include "enumerator/prove/stages/short_strings.h"
#include "enumerator/prove/stages/small_widths.h"
#include "enumerator/prove/stages/solver.h"
#include "enumerator/prove/stages/word_equations.h"

namespace rulesmith {
namespace {

/// Up to this many bits of input, trying them all is quicker than asking the solver.
constexpr uint32_t kMostBitsToList = 16;

constexpr size_t kSampledPoints = 256;

void add_symbolic_stages(Strategy& strategy, const ProofOptions& options) {
  strategy.add<ByWordEquations>(options.steps / 16);
  strategy.add<ByIntegerCases>(options.steps / 16);
}

void add_solver_stages(Strategy& strategy, const ProofOptions& options,
                       const EquationSet* lemmas = nullptr) {
  // Most claims with shifts take less time by cases than it takes to match the lemmas.
  strategy.add<ByShiftCases>(options.steps / 2);
  if (lemmas != nullptr) strategy.add<ByLemmas>(*lemmas);
  // Most pairs are easy in one form or another, so only the last form gets all steps.
  strategy.add<BySolver>(BySolver::Form::Rewritten, options.steps / 32);
  if (options.searches) strategy.add<ByShortStrings>(options.steps / 16);
  strategy.add<ByEveryWidth>(options.steps / 16);
  strategy.add<BySolver>(BySolver::Form::AsWritten, options.steps);
  if (options.external) strategy.add<ByExternalSolver>(options.external);
}

void add_easy_stages(Strategy& strategy, const ProofOptions& options, const SmallDomains& domains) {
  // Two floats of a byte each and a rounding mode.
  constexpr uint32_t kMostBitsOfFloats = kMostBitsToList + 3;

  strategy.add<ByNormalForms>();
  strategy.add<ByAllInputs>(domains, kMostBitsOfFloats, ByAllInputs::Claims::WithFloats);
  strategy.add<ByEveryWidth>();
  add_symbolic_stages(strategy, options);
  if (!options.searches) return;
  strategy.add<BySmallWidths>(domains);
  strategy.add<BySampling>(kSampledPoints);
}

}  // namespace

Strategy strategy_for_pairs(const ProofOptions& options, const SmallDomains& domains) {
  Strategy strategy = strategy_for_easy_pairs(options, domains);
  add_solver_stages(strategy, options);
  return strategy;
}

Strategy strategy_for_easy_pairs(const ProofOptions& options, const SmallDomains& domains) {
  Strategy strategy{.trust = Trust::BuiltinRules, .wants_sample_points = true};
  add_easy_stages(strategy, options, domains);
  return strategy;
}

Strategy strategy_for_hard_pairs(const ProofOptions& options, const EquationSet& lemmas) {
  Strategy strategy{.trust = Trust::BuiltinRules, .wants_sample_points = true};
  add_solver_stages(strategy, options, &lemmas);
  return strategy;
}

Strategy strategy_for_conditional_rules(const ProofOptions& options, const SmallDomains& domains) {
  constexpr uint32_t kThreeBytes = 24;

  Strategy strategy{.trust = Trust::BuiltinRules};
  strategy.add<ByAllInputs>(domains, kMostBitsToList);
  strategy.add<ByNormalForms>();
  strategy.add<ByEveryWidth>();
  // A variable and two constants of a byte each take less time than a hard query about divisions.
  strategy.add<ByAllInputs>(domains, kThreeBytes);
  strategy.add<BySmallWidths>(domains);
  strategy.add<BySampling>(kSampledPoints);
  add_symbolic_stages(strategy, options);
  strategy.add<ByMultiples>(options.steps / 4);
  add_solver_stages(strategy, options);
  return strategy;
}

Strategy strategy_for_testing(size_t points) {
  Strategy strategy{.trust = Trust::SolverOnly};
  strategy.add<BySampling>(points);
  return strategy;
}

Strategy strategy_for_retries(const EquationSet& lemmas) {
  Strategy strategy{.trust = Trust::BuiltinRules};
  strategy.add<ByLemmas>(lemmas);
  return strategy;
}

Strategy strategy_for_other_widths(uint64_t steps, const SmallDomains& domains) {
  Strategy strategy{.trust = Trust::BuiltinRules};
  strategy.add<ByAllInputs>(domains, kMostBitsToList);
  add_easy_stages(strategy, {.steps = steps}, domains);
  add_solver_stages(strategy, {.steps = steps});
  return strategy;
}

Strategy strategy_for_every_width(uint64_t steps) {
  Strategy strategy{.trust = Trust::SolverOnly};
  strategy.add<ByEveryWidth>(steps);
  return strategy;
}

Strategy strategy_for_rules(const CheckEffort& effort) {
  Strategy strategy{.trust = Trust::SolverOnly, .seed = effort.seed};
  strategy.add<BySampling>(effort.first_points);
  if (effort.first_far_points > 0) strategy.add<ByFarSampling>(effort.first_far_points);

  strategy.add<ByLanguages>(effort.steps / 16);
  // The solver can take seconds over what the next two stages prove at once.
  strategy.add<BySolver>(BySolver::Form::AsWritten, effort.steps / 64, BySolver::Try::Brief);
  strategy.add<ByEveryWidth>();
  strategy.add<ByShiftCases>(effort.steps / 16);

  strategy.add<BySolver>(BySolver::Form::AsWritten, effort.steps);
  strategy.add<ByEveryWidth>(effort.steps / 16);
  strategy.add<ByShiftCases>(effort.steps / 2);

  strategy.add<BySampling>(effort.later_points);
  strategy.add<ByConditionModel>(effort.steps);
  strategy.add<ByFarSampling>(effort.later_far_points);
  if (effort.external) strategy.add<ByExternalSolver>(effort.external);
  return strategy;
}

Strategy strategy_for_conditions(const CheckEffort& effort) {
  Strategy strategy{.trust = Trust::SolverOnly, .seed = effort.seed};
  strategy.add<BySolver>(BySolver::Form::AsWritten, effort.steps);
  strategy.add<BySampling>(effort.later_points);
  strategy.add<ByFarSampling>(effort.later_far_points);
  return strategy;
}

}  // namespace rulesmith
