#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "enumerator/runtime/budget.h"
#include "solver/rewriter/rewriter.h"
#include "solver/smt/options.h"
#include "solver/syntax/sygus.h"
#include "solver/theory/theory_solver.h"

namespace rulesmith {

/// The settings of `synthesise`, the entry point of syntax-guided synthesis (SyGuS).
struct SynthesisOptions {
  SolverOptions solver{};
  /// Where terms are not pruned by examples, only one term of each normal form under this rewriter
  /// is tried.
  RewriterFactory rewriter = make_std_rewriter;
  /// Whether to keep only one of the terms that agree on the examples.
  bool prunes_by_examples = true;
  /// Whether to go on after a solution.
  bool streams = false;
  unsigned threads = 1;
};

struct SynthesisStatistics {
  uint64_t rounds = 0;
  uint64_t terms = 0;
  uint64_t candidates = 0;
  uint64_t examples = 0;
  uint64_t solver_calls = 0;
  uint64_t steps = 0;
  Statistics solver;
};

struct SynthesisResult {
  size_t solutions = 0;
  /// Whether there is provably no solution: a finite grammar is exhausted, and each of its terms
  /// refuted.
  bool is_infeasible = false;
  std::optional<StopReason> stopped{};
  SynthesisStatistics statistics{};
};

/// Gives `on_solution` a body for each function of `problem`, in their order. Each is in its
/// grammar, and the solver has proved that they meet the constraints. Throws InputError.
SynthesisResult synthesise(const SygusProblem& problem, const Source& source, TermStore& terms,
                           const SynthesisOptions& options, const Budget& budget,
                           const std::function<void(Terms bodies)>& on_solution);

/// A solution as SyGuS 2.1 writes it.
std::string solution_text(const SygusProblem& problem, TermStore& terms, Terms bodies);

}  // namespace rulesmith
