#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "solver/sat/literal.h"
#include "solver/sat/meter.h"

namespace rulesmith {

/// The theories, as the search sees them. From any of these calls they may add variables and
/// clauses, imply literals and report a conflict.
class Propagator {
 public:
  virtual ~Propagator() = default;

  virtual void open_level() = 0;
  virtual void backtrack_to(uint32_t level) = 0;
  /// Called whenever unit propagation is done, with the observed literals that have become true.
  virtual void propagate(Literals assigned) = 0;
  /// Appends the true literals from which `implied` followed. Most are never asked for.
  virtual void explain(Literal implied, uint64_t cookie, std::vector<Literal>& premises) = 0;
  /// Called on a full assignment. To reject it, add something that it does not satisfy.
  virtual bool accepts() = 0;
  /// The value to try first for an observed variable, if there is a better one than its last.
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

/// CDCL(T) on MiniSat's clause store, propagation and variable order. Once Exhausted has come
/// through it, it can only be destroyed.
class SatSolver {
 public:
  /// Problems that need no theory and take this many conflicts are better off with CaDiCaL's
  /// inprocessing.
  static constexpr uint64_t kHandoverConflicts = 4000;

  SatSolver(Propagator& propagator, Meter& meter, SatStatistics& statistics,
            uint64_t handover_conflicts = kHandoverConflicts);
  SatSolver(const SatSolver&) = delete;
  SatSolver& operator=(const SatSolver&) = delete;
  ~SatSolver();

  Literal new_variable();
  uint32_t variable_count() const;
  void observe(Literal literal);
  /// Makes `literal` the value to try first.
  void prefer(Literal literal);
  /// Also moves it to the front of the decisions.
  void decide_next(Literal literal);

  /// At any time, and whatever the clause's literals are now.
  void add_clause(Literals clause);
  void add_clause(std::initializer_list<Literal> clause) { add_clause(Literals(clause)); }
  /// `cookie` comes back if the literal must be explained. If it is false, that is a conflict.
  void imply(Literal literal, uint64_t cookie);
  /// The true literals `premises` contradict one another.
  void conflict(Literals premises);
  bool has_conflict() const;

  /// After a true answer, the assignment stays until `restart`.
  bool solve(Literals assumptions);
  /// Undoes all decisions.
  void restart();
  std::optional<bool> value(Literal literal) const;
  /// After a false answer, some assumptions that are enough for it.
  Literals failed_assumptions() const;

 private:
  std::unique_ptr<class Search> search_;
};

}  // namespace rulesmith
