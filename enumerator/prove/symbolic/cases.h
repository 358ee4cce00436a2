#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <utility>
#include <vector>

#include <absl/functional/function_ref.h>

#include "enumerator/prove/decide.h"
#include "solver/sat/meter.h"

// Symbolic execution of a claim (King, "Symbolic Execution and Program Testing", CACM
// 1976). Each subterm gets a value in terms of unknowns, and an operator with several outcomes
// makes a case for each. The claim is proved if no case has a counterexample. Nothing is learnt
// from one case for the next, so this suits only small claims. But a case costs microseconds, and
// its values are in a normal form, in which equal things mostly look alike.
//
// strings/ and integers/ have the two kinds of execution.

namespace rulesmith {

/// Thrown when an execution outgrows its fixed sizes. Nothing is then known about the claim.
struct TooLarge : std::exception {};

/// Lets straight-line code make case distinctions. The code is run again and again, and calls
/// `choose` wherever it has two cases. Over all runs, it gets every sequence of answers:
///
///     Choices choices;
///     do {
///       run(choices);
///     } while (choices.next_run());
///
/// What a run does must depend only on the answers that it gets.
class Choices {
 public:
  /// False in the first run that comes here, and true in a later one.
  bool choose() {
    if (asked_ == answers_.size()) answers_.push_back(false);
    const bool answer = answers_[asked_];
    ++asked_;
    return answer;
  }

  /// Prepares the next run. Returns false if every case has had its run.
  bool next_run() {
    asked_ = 0;
    while (!answers_.empty() && answers_.back()) answers_.pop_back();
    if (answers_.empty()) return false;
    answers_.back() = true;
    return true;
  }

 private:
  std::vector<bool> answers_;
  size_t asked_ = 0;
};

enum class CaseState : uint8_t {
  Running,
  /// The case has no counterexample.
  Closed,
  /// Nothing is left to do, and the case may have a counterexample.
  Open,
};

/// Visits the cases of an execution depth first, until `go_on` returns false for an open one.
/// `Execution::step(Choices&)` does a piece of the work, and returns the CaseState.
template <class Execution, class GoOn>
void visit_open_cases(Execution start, Meter& meter, const GoOn& go_on) {
  constexpr uint64_t kStepsPerCopy = 10;
  std::vector<Execution> pending{std::move(start)};
  while (!pending.empty()) {
    const Execution parent = std::move(pending.back());
    pending.pop_back();
    Choices choices;
    do {
      meter.tick(kStepsPerCopy);
      Execution child = parent;
      const CaseState state = child.step(choices);
      if (state == CaseState::Open && !go_on(child)) return;
      if (state == CaseState::Running) pending.push_back(std::move(child));
    } while (choices.next_run());
  }
}

/// Runs `search` with a meter that allows `most_steps` of `budget`. The verdict is Undecided if the
/// search throws Exhausted or TooLarge. Throws Stopped.
Verdict search_within(ProofBudget& budget, uint64_t most_steps,
                      absl::FunctionRef<Verdict(Meter&)> search);

}  // namespace rulesmith
