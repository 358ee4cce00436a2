#include "enumerator/prove/symbolic/cases.h"

namespace rulesmith {

Verdict search_within(ProofBudget& budget, uint64_t most_steps,
                      absl::FunctionRef<Verdict(Meter&)> search) {
  const uint64_t steps = budget.limit_after(most_steps) - budget.steps_taken;
  if (steps == 0) return Undecided{};

  const auto check_run = [&] {
    budget.run.check();
    return false;
  };
  Meter meter;
  meter.start({steps, check_run});
  Verdict verdict;
  try {
    verdict = search(meter);
  } catch (const Exhausted&) {
    verdict = Undecided{};
  } catch (const TooLarge&) {
    verdict = Undecided{};
  }
  budget.steps_taken += meter.steps();
  return verdict;
}

}  // namespace rulesmith
