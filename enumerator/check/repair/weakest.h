#pragma once

#include <cstdint>
#include <vector>

#include "enumerator/check/repair/examples.h"
#include "enumerator/prove/verdict.h"

// Whether a condition is the weakest: wherever it is false, some values of the other variables make
// the sides differ. If the subjects have few values, all are tried. Otherwise the existential
// quantifier is removed by guessing its witnesses. They are terms over the subjects, such as c0 +
// 1, chosen so that one of them refutes each negative example. That one of them works wherever the
// condition is false is an ordinary claim, and goes to the prover.

namespace rulesmith::repair {

struct WeakestVerdict {
  bool is_weakest = false;
  /// Examples for which the rule seems to hold, and the condition does not.
  std::vector<size_t> missed{};
};

/// `problem` has one instance. `steps` bounds each call of the solver. Throws Stopped.
WeakestVerdict check_weakest(const RepairProblem& problem, Examples& examples,
                             const Pattern& condition, uint64_t steps, const Budget& budget);

/// Decides a claim that a repair needs, without trust in the built-in rules. A counterexample is
/// shrunk. Throws Stopped.
Verdict decide_for_repair(TermStore& terms, const Claim& claim, uint64_t steps,
                          const Budget& budget);

}  // namespace rulesmith::repair
