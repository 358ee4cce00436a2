#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <vector>

#include "solver/sat/literal.h"
#include "solver/sat/meter.h"

namespace rulesmith {

class Cdcl;

/// The callbacks through which the SAT solver consults the theories. While they propagate or check
/// an assignment, the theories may add variables and clauses, imply literals and report a conflict.
class Propagator {
 public:
  virtual ~Propagator() = default;

  /// A new decision level begins.
  virtual void open_level() = 0;
  /// Undoes everything that was assigned above decision level `level`.
  virtual void backtrack_to(uint32_t level) = 0;
  /// Called whenever unit propagation is done, with the observed literals that have become true.
  virtual void propagate(Literals assigned) = 0;
  /// Appends to `premises` the true literals from which `implied` followed. `cookie` is the number
  /// that was passed to `SatSolver::imply`. Most implied literals never need an explanation.
  virtual void explain(Literal implied, uint64_t cookie, std::vector<Literal>& premises) = 0;
  /// The final check, on a full assignment. To reject the assignment, add a clause, a variable or a
  /// conflict that makes the search go on, and return false.
  virtual bool final_check() = 0;
  /// The value to try first for an observed variable, or nothing to use its saved phase.
  virtual std::optional<bool> phase(uint32_t variable) = 0;
  /// Whether the theories have so little to add that a solver without them may take over.
  virtual bool is_idle() const = 0;
};

struct SatStatistics {
  uint64_t decisions = 0;
  uint64_t propagations = 0;
  uint64_t conflicts = 0;
  uint64_t restarts = 0;
  uint64_t handovers = 0;
};

/// An incremental CDCL(T) solver on MiniSat's clause store, propagation and variable order. After
/// one of its calls has thrown Exhausted, the solver can only be destroyed.
class SatSolver {
 public:
  /// A problem that needs no theory is handed over to CaDiCaL after this many conflicts, because
  /// CaDiCaL's inprocessing pays off on hard problems.
  static constexpr uint64_t kHandoverConflicts = 4000;

  SatSolver(Propagator& propagator, Meter& meter, SatStatistics& statistics,
            uint64_t handover_conflicts = kHandoverConflicts);
  SatSolver(const SatSolver&) = delete;
  SatSolver& operator=(const SatSolver&) = delete;
  ~SatSolver();

  Literal new_variable();
  uint32_t variable_count() const;
  /// Asks that assignments to the variable of `literal` be passed to `Propagator::propagate`.
  void observe(Literal literal);
  /// Makes `literal` the value to try first.
  void prefer(Literal literal);
  /// Like `prefer`, and also moves the variable to the front of the decision order.
  void decide_next(Literal literal);

  /// Adds a clause. This is allowed at any time, even if the trail makes the clause unit or false.
  void add_clause(Literals clause);
  void add_clause(std::initializer_list<Literal> clause) { add_clause(Literals(clause)); }
  /// Assigns `literal` as a theory propagation, or raises a conflict if it is false. `cookie` is
  /// passed back to `Propagator::explain` if the literal must be explained.
  void imply(Literal literal, uint64_t cookie);
  /// Reports that `premises`, which must all be true, contradict one another.
  void conflict(Literals premises);
  bool has_conflict() const;

  /// Returns whether the clauses, the theories and `assumptions` are satisfiable together. If they
  /// are, the assignment stays until the next `restart` or `solve`.
  bool solve(Literals assumptions) { return solve_until(assumptions, UINT64_MAX).value(); }
  /// Like `solve`, but pauses and returns nothing soon after the meter has counted to `pause`. The
  /// next call goes on with all that was learnt.
  std::optional<bool> solve_until(Literals assumptions, uint64_t pause);
  /// Undoes all decisions.
  void restart();
  /// The value of `literal` on the trail, or nothing if it is unassigned.
  std::optional<bool> value(Literal literal) const;
  /// After `solve` returned false, a subset of the assumptions that is unsatisfiable too.
  Literals failed_assumptions() const;

 private:
  std::unique_ptr<Cdcl> cdcl_;
};

}  // namespace rulesmith
