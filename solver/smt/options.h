#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "solver/rewriter/normaliser.h"
#include "solver/rewriter/rewriter.h"
#include "solver/sat/sat_solver.h"
#include "solver/term/term_store.h"
#include "solver/theory/inference.h"

namespace rulesmith {

/// A clause that a theory gave to the SAT solver, with the reason why the clause is valid.
struct TheoryLemma {
  Inference inference;
  std::vector<TermId> clause;
  /// For a Farkas conflict, one factor for each literal. The negated literals, times their factors,
  /// add up to a false comparison.
  std::vector<Rational> coefficients;
};

/// Which bit-vector products and divisions are extension terms, and so get their circuits only when
/// lemmas do not suffice. Very wide ones always are.
enum class BitBlasting : uint8_t {
  Eager,
  /// Those of 32 bits or more, unless most bits of an operand are constant.
  Auto,
  Lazy,
};

/// The settings of a Solver. The switches change how long a check takes, and may decide whether it
/// ends in Unknown. They never change Sat to Unsat or the reverse.
struct SolverOptions {
  /// Decide arithmetic by negative cycles, not by the simplex, while all of it is difference logic.
  bool difference_logic = true;
  /// Ackermann's reduction: state the congruences of rarely applied bit-vector functions before the
  /// search.
  bool ackermann = true;
  /// Give hard problems that need no theory to CaDiCaL.
  bool cadical = true;
  /// After this many conflicts a problem counts as hard.
  uint64_t conflicts_before_cadical = SatSolver::kHandoverConflicts;
  /// Once a full check has taken this much work, the next check first tries to repair the last
  /// model. Each assertion is one unit of work, and steps are converted to the same unit.
  uint64_t work_before_repair = 200;
  /// Simplify extension terms by the equalities that the current assignment implies.
  bool simplification = true;
  /// Reduce an extension term only once a candidate model gives it a wrong value. Otherwise every
  /// such term is reduced when it is first seen.
  bool refinement = true;
  BitBlasting bit_blasting = BitBlasting::Eager;
  /// After this many steps of search, a check turns to `second_rewriter`, `simulation` and
  /// `symmetry_breaking`.
  uint64_t steps_before_detours = 100000;
  /// Decide a circuit that has few inputs by evaluating it on all of them.
  bool simulation = true;
  /// Assume an order among constants that a hard problem treats alike.
  bool symmetry_breaking = true;
  /// Shrink the scopes of quantifiers, join nested ones, and solve for their variables.
  bool quantifier_rewriting = true;
  /// Instantiate quantifiers by their triggers.
  bool e_matching = true;
  /// Instantiate quantifiers with terms that are solved from a counterexample. Otherwise they get
  /// the counterexample's values.
  bool solved_instances = true;
  /// If set, this is called with every clause that a theory gives to the SAT solver.
  std::function<void(const TheoryLemma&)> on_lemma{};
  NormaliserOptions normaliser{};
  /// If set, each assertion goes through this rewriter first. `unsat` then rests on the rewriter's
  /// soundness, and with quantifiers `sat` does too.
  RewriterFactory first_rewriter{};
  /// If set, this rewriter restates the formulas of a check that turns out to be hard; see
  /// Restatements. Answers then rest on its soundness as on that of `first_rewriter`.
  RewriterFactory second_rewriter{};
};

}  // namespace rulesmith
