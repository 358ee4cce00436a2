#pragma once

#include <deque>

#include <minisat/core/Solver.h>

#include "solver/sat/sat_solver.h"

namespace rulesmith {

/// The search behind SatSolver. MiniSat has no hooks for theories, but its parts are open to a
/// subclass, so this has its own loop around them. Conflict analysis is its own too, because
/// MiniSat's cannot ask for a reason that does not exist yet.
class Search final : public Minisat::Solver {
 public:
  Search(Propagator& propagator, Meter& meter, SatStatistics& statistics,
         uint64_t handover_conflicts);

  Literal new_variable();
  void observe(Literal literal) { observed_[literal.node()] = 1; }
  void prefer(Literal literal) { polarity[variable_of(literal)] = literal.negated() ? 1 : 0; }
  void decide_next(Literal literal);
  void queue_clause(Literals clause);
  void imply(Literal literal, uint64_t cookie);
  void report_conflict(Literals premises);
  bool has_conflict() const { return in_conflict_; }
  bool run(Literals assumed);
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

  /// A moving average of the glue of learnt clauses.
  struct Average {
    double weight;
    double mean = 0;
    double seen = 0;

    void add(double sample) { mean += (sample - mean) * std::max(weight, 1 / ++seen); }
  };

  static constexpr uint64_t kNoCookie = UINT64_MAX;

  static int variable_of(Literal literal) { return static_cast<int>(literal.node()); }
  static Lit to_lit(Literal literal) { return Minisat::toLit(static_cast<int>(literal.code())); }
  static Literal from_lit(Lit lit) { return Literal(static_cast<uint32_t>(var(lit)), sign(lit)); }
  bool is_true(Lit lit) const { return value(lit) == Minisat::lbool(true); }
  bool is_false(Lit lit) const { return value(lit) == Minisat::lbool(false); }

  // search.cpp
  void propagate_all();
  void attach_queued();
  void attach(Minisat::vec<Lit>& clause);
  void assign(Lit lit, CRef cause = Minisat::CRef_Undef);
  bool decide(Literals assumed);
  void maintain();
  bool hand_over(Literals assumed);

  // analysis.cpp
  void set_conflict(CRef clause);
  void learn_from_conflict();
  void derive_first_uip();
  void minimise();
  bool is_redundant(Lit lit, uint32_t levels);
  int glue();
  CRef cause_of(int variable);
  void collect_failed(Lit assumption);

  Propagator& propagator_;
  Meter& meter_;
  SatStatistics& statistics_;
  uint64_t handover_conflicts_;

  std::vector<uint8_t> observed_;
  std::vector<uint64_t> cookies_;  // For each variable that a theory implied.
  int notified_ = 0;               // How much of the trail the theories have seen.
  std::vector<Literal> queued_;    // Clauses to attach, one after another,
  std::deque<size_t> queued_ends_;
  size_t queued_begin_ = 0;  // and where the next one starts.

  bool in_conflict_ = false;
  Minisat::vec<Lit> conflict_clause_;
  Minisat::vec<Lit> learnt_;
  Minisat::vec<Lit> scratch_clause_;
  std::vector<Literal> scratch_literals_;
  std::vector<uint64_t> level_stamps_;
  std::vector<Literal> failed_;

  Average recent_glue_{1.0 / 32};
  Average usual_glue_{1.0 / 4096};
  uint64_t last_restart_ = 0;
  int most_learnts_ = 2000;
};

}  // namespace rulesmith
