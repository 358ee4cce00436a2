#include <fmt/core.h>

#include "solver/smt/responses.h"
#include "tools/common/messages.h"
#include "tools/common/options.h"
#include "tools/common/output_file.h"
#include "tools/common/watchdog.h"
#include "tools/solve/solving.h"

// Answers a SyGuS file under a Watchdog. The counts of questions asked and answered change only
// under `Budget::defer_cut_off`, so a cut-off can print `fail` for exactly the open questions.

namespace rulesmith {
namespace {

/// One list with the counters of the synthesis and then the solver's. The solver's list loses its
/// opening parenthesis, and provides the closing one.
std::string statistics_text(const SynthesisStatistics& counts, const SolverOptions& options) {
  return fmt::format(
      "(:rounds {}\n :terms {}\n :candidates {}\n :examples {}\n :solver-calls {}\n {}",
      counts.rounds, counts.terms, counts.candidates, counts.examples, counts.solver_calls,
      statistics_response(counts.solver, counts.steps, options).substr(1));
}

/// Prints the response to a `check-synth` that has no solution, and explains a `fail` that no limit
/// caused.
void say_why_unsolved(const SynthesisResult& result) {
  print_line(result.is_infeasible ? "infeasible" : "fail");
  if (result.stopped || result.is_infeasible) return;
  tell("The search has ended without a solution. Only a finite grammar can be called infeasible.");
}

}  // namespace

ExitCode solve_sygus(absl::FunctionRef<Source()> read, const SynthesisOptions& options,
                     bool prints_statistics, const Budget& budget) {
  size_t asked = 1;  // One `check-synth` is assumed until the file has been read.
  size_t answered = 0;
  const auto give_up = [&](StopReason reason) {
    for (; answered < asked; ++answered) print_line("fail");
    tell(describe_stop(reason, budget.limits()) + '.');
    return exit_code(reason);
  };
  Watchdog watchdog(budget, give_up);

  const Source source = read();
  if (*budget.limits().interrupt) return watchdog.settle(kInterrupted);
  TermStore terms;
  const std::vector<SygusProblem> questions = questions_of(read_sygus(source, terms));
  auto deferred = budget.defer_cut_off();
  asked = questions.size();
  for (size_t number = 1; number <= questions.size(); ++number) {
    const SygusProblem& problem = questions[number - 1];
    const auto print_solution = [&](Terms bodies) {
      const std::string text = solution_text(problem, terms, bodies);
      const auto printing = budget.defer_cut_off();
      print_line(text);
      answered = number;
    };
    deferred.unlock();
    const SynthesisResult result =
        synthesise(problem, source, terms, options, budget, print_solution);
    deferred.lock();
    if (result.solutions == 0) say_why_unsolved(result);
    answered = number;
    if (prints_statistics) tell(statistics_text(result.statistics, options.solver));
    if (result.stopped) return watchdog.settle(give_up(*result.stopped));
  }
  return watchdog.settle(kDone);
}

}  // namespace rulesmith
