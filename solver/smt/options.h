#pragma once

#include <functional>
#include <vector>

#include "solver/rewriter/normaliser.h"
#include "solver/rewriter/rewriter.h"
#include "solver/sat/sat_solver.h"
#include "solver/term/term_store.h"
#include "solver/theory/inference.h"

namespace rulesmith {

/// A clause that a theory gave to the search, and why it is valid.
struct TheoryLemma {
  Inference inference;
  std::vector<TermId> clause;
  /// For a Farkas conflict, the factor of each negated literal in a sum that is false.
  std::vector<Rational> coefficients;
};

/// The switches change how long a check takes, and never its answer.
struct SolverOptions {
  /// Use negative cycles, not the simplex, for as long as all arithmetic is difference logic.
  bool difference_logic = true;
  /// State the congruences of rarely applied bit-vector functions before the search.
  bool ackermann = true;
  /// Give hard problems that need no theory to CaDiCaL.
  bool cadical = true;
  uint64_t conflicts_before_cadical = SatSolver::kHandoverConflicts;
  /// Once a full check has taken this much work, in steps and assertions, first try to answer the
  /// next by repairing its model.
  uint64_t work_before_repair = 200;
  /// Simplify extension terms by what the assignment derives.
  bool simplification = true;
  /// Reduce an extension term only once a candidate model has it wrong, and not at once.
  bool refinement = true;
  /// Make bit-vector products and divisions extension terms. Very wide ones always are.
  bool lazy_bit_blasting = false;
  /// Shrink the scopes of quantifiers, join nested ones, and solve for their variables.
  bool quantifier_rewriting = true;
  /// Instantiate quantifiers by their triggers,
  bool e_matching = true;
  /// and by terms that are solved from a counterexample, where else they would get its values.
  bool solved_instances = true;
  std::function<void(const TheoryLemma&)> on_lemma{};
  NormaliserOptions normaliser{};
  /// If it is set, each assertion goes through it first. `unsat` then rests on its soundness, and
  /// with quantifiers `sat` does too.
  RewriterFactory first_rewriter{};
};

}  // namespace rulesmith
