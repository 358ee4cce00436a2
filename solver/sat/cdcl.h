#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include <minisat/core/Solver.h>

#include "solver/sat/cadical.h"
#include "solver/sat/sat_solver.h"

namespace rulesmith {

/// The CDCL(T) loop behind SatSolver, whose header documents the public functions.
///
/// MiniSat has no hooks for theories, but a subclass can reach its parts, so this class runs its
/// own loop around them. It also has its own conflict analysis, because MiniSat's cannot ask a
/// theory for a reason lazily. Names such as `trail`, `ca` (the clause allocator), `seen`,
/// `conflicts` and `ok` (false once the clauses are unsatisfiable without assumptions) are
/// MiniSat's members.
class Cdcl final : public Minisat::Solver {
 public:
  Cdcl(Propagator& propagator, Meter& meter, SatStatistics& statistics,
       uint64_t handover_conflicts);

  Literal new_variable();
  void observe(Literal literal) { observed_[literal.node()] = 1; }
  void prefer(Literal literal) { polarity[variable_of(literal)] = literal.negated() ? 1 : 0; }
  void decide_next(Literal literal);
  void queue_clause(Literals clause);
  void imply(Literal literal, uint64_t cookie);
  void report_conflict(Literals premises);
  bool has_conflict() const { return in_conflict_; }
  std::optional<bool> run(Literals assumed, uint64_t pause);
  void backtrack_to(int target);
  std::optional<bool> truth(Literal literal) const {
    const Minisat::lbool current = value(to_lit(literal));
    if (current == Minisat::lbool(true)) return true;
    return current == Minisat::lbool(false) ? std::optional(false) : std::nullopt;
  }
  Literals failed() const { return failed_; }

 private:
  using Lit = Minisat::Lit;
  using CRef = Minisat::CRef;

  /// An exponential moving average. It is the plain mean for the first 1 / `weight` samples, so
  /// that the initial zero does not bias it.
  struct MovingAverage {
    double weight;
    double mean = 0;
    double samples = 0;

    void add(double sample) {
      ++samples;
      mean += (sample - mean) * std::max(weight, 1 / samples);
    }
  };

  static constexpr uint64_t kNoCookie = UINT64_MAX;

  static int variable_of(Literal literal) { return static_cast<int>(literal.node()); }
  static Lit to_lit(Literal literal) { return Minisat::toLit(static_cast<int>(literal.code())); }
  static Literal from_lit(Lit lit) { return Literal(static_cast<uint32_t>(var(lit)), sign(lit)); }
  bool is_true(Lit lit) const { return value(lit) == Minisat::lbool(true); }
  bool is_false(Lit lit) const { return value(lit) == Minisat::lbool(false); }

  // cdcl.cpp
  std::optional<bool> search(Literals assumed, uint64_t pause);
  void propagate_all();
  void attach_queued();
  void attach(Minisat::vec<Lit>& clause);
  void assign(Lit lit, CRef cause = Minisat::CRef_Undef);
  bool decide(Literals assumed);
  void restart_and_reduce();
  void start_cadical();
  std::optional<bool> hand_over(Literals assumed, uint64_t pause);

  // conflict_analysis.cpp
  void set_conflict(CRef clause);
  void learn_from_conflict();
  void derive_first_uip();
  void bump_other_cases(int uip);
  void minimise();
  bool is_redundant(Lit lit, uint32_t levels);
  int glue();
  CRef reason_clause(int variable);
  void collect_failed(Lit assumption);

  Propagator& propagator_;
  Meter& meter_;
  SatStatistics& statistics_;
  uint64_t handover_conflicts_;
  /// The number of conflicts at which CaDiCaL takes over.
  uint64_t next_handover_ = handover_conflicts_;
  /// From the first handover until there is an answer, this has every clause too.
  std::optional<Cadical> cadical_;

  std::vector<uint8_t> observed_;  // By variable: whether the theories hear of its assignments.
  std::vector<uint64_t> cookies_;  // By variable: kNoCookie unless a theory implied it.
  int notified_ = 0;               // How much of the trail the theories have seen.

  // New clauses wait here until the loop is at a point where it can attach them.
  std::vector<Literal> queued_;     // The literals, one clause after another.
  std::deque<size_t> queued_ends_;  // Where each clause ends in `queued_`.
  size_t queued_begin_ = 0;         // Where the next clause starts.

  bool in_conflict_ = false;
  Minisat::vec<Lit> conflict_clause_;
  Minisat::vec<Lit> learnt_;
  Minisat::vec<Lit> scratch_clause_;
  std::vector<Literal> scratch_literals_;
  std::vector<uint64_t> level_stamps_;  // By level: the last conflict whose glue counted it.
  std::vector<Literal> failed_;         // The failed assumptions.

  MovingAverage recent_glue_{1.0 / 32};
  MovingAverage long_term_glue_{1.0 / 4096};
  uint64_t last_restart_ = 0;  // The number of conflicts at that time.
  int max_learnts_ = 2000;
};

}  // namespace rulesmith
