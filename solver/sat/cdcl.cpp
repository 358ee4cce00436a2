#include "solver/sat/cdcl.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdint>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

// The main loop of Cdcl: propagation, decisions, restarts, clauses that arrive during the search,
// and the handover to CaDiCaL.

namespace rulesmith {

Cdcl::Cdcl(Propagator& propagator, Meter& meter, SatStatistics& statistics,
           uint64_t handover_conflicts)
    : propagator_(propagator),
      meter_(meter),
      statistics_(statistics),
      handover_conflicts_(handover_conflicts) {
  assign(to_lit(new_variable()));  // Variable 0 is the constant true.
}

Literal Cdcl::new_variable() {
  observed_.push_back(0);
  cookies_.push_back(kNoCookie);
  return Literal(static_cast<uint32_t>(newVar()));
}

void Cdcl::decide_next(Literal literal) {
  prefer(literal);
  // No activity exceeds that of a variable that every conflict has bumped.
  varBumpActivity(variable_of(literal), var_inc / (1 - var_decay));
}

void Cdcl::queue_clause(Literals clause) {
  queued_.insert(queued_.end(), clause.begin(), clause.end());
  queued_ends_.push_back(queued_.size());
  if (cadical_) cadical_->add_clause(clause);
}

void Cdcl::assign(Lit lit, CRef cause) {
  cookies_[static_cast<size_t>(var(lit))] = kNoCookie;
  uncheckedEnqueue(lit, cause);
}

void Cdcl::imply(Literal literal, uint64_t cookie) {
  assert(cookie != kNoCookie);
  const Lit lit = to_lit(literal);
  if (in_conflict_ || is_true(lit)) return;
  if (is_false(lit)) {
    std::vector<Literal> premises{~literal};
    propagator_.explain(literal, cookie, premises);
    report_conflict(premises);
    return;
  }
  assign(lit);
  cookies_[literal.node()] = cookie;
}

/// Only the first conflict is kept, until it has been analysed.
void Cdcl::report_conflict(Literals premises) {
  if (in_conflict_) return;
  assert(std::ranges::all_of(premises, [&](Literal premise) { return is_true(to_lit(premise)); }));
  in_conflict_ = true;
  conflict_clause_.clear();
  for (const Literal premise : premises) conflict_clause_.push(~to_lit(premise));
}

std::optional<bool> Cdcl::run(Literals assumed, uint64_t pause) {
  failed_.clear();
  backtrack_to(0);
  const std::optional<bool> answer = search(assumed, pause);
  if (answer) {
    next_handover_ = conflicts + handover_conflicts_;
    cadical_.reset();
  } else {
    backtrack_to(0);
  }
  return answer;
}

std::optional<bool> Cdcl::search(Literals assumed, uint64_t pause) {
  // A search that has met no obstacle is not paused, however long its first descent is.
  bool may_pause = false;
  while (ok) {
    propagate_all();
    if (in_conflict_) {
      learn_from_conflict();
      restart_and_reduce();
      may_pause = true;
    } else if (!ok) {
      break;
    } else if (may_pause && meter_.steps() >= pause) {
      return std::nullopt;
    } else if (conflicts >= next_handover_ && propagator_.is_idle()) {
      const std::optional<bool> answer = hand_over(assumed, pause);
      if (answer != true) return answer;
      next_handover_ = UINT64_MAX;
    } else if (!decide(assumed)) {
      if (!failed_.empty()) return false;
      if (propagator_.final_check()) return true;
      // A problem that was hard before the new lemmas is likely to stay hard.
      if (cadical_) next_handover_ = conflicts + handover_conflicts_ / 8;
      may_pause = true;
    }
  }
  return false;
}

/// Alternates unit propagation and theory propagation, until a fixed point or a conflict.
void Cdcl::propagate_all() {
  while (ok && !in_conflict_) {
    attach_queued();
    if (!ok || in_conflict_) return;
    const uint64_t before = propagations;
    const CRef falsified = propagate();
    statistics_.propagations += propagations - before;
    meter_.tick(1 + propagations - before);
    if (falsified != Minisat::CRef_Undef) {
      set_conflict(falsified);
      return;
    }

    // The scratch vector is moved out to reuse its memory while the theories run.
    std::vector<Literal> assigned = std::move(scratch_literals_);
    assigned.clear();
    for (; notified_ < trail.size(); ++notified_) {
      if (observed_[static_cast<size_t>(var(trail[notified_]))] != 0)
        assigned.push_back(from_lit(trail[notified_]));
    }
    propagator_.propagate(assigned);
    scratch_literals_ = std::move(assigned);
    if (notified_ == trail.size() && queued_ends_.empty()) return;
  }
}

/// Attaches the queued clauses, until one of them causes a conflict. Tautologies and clauses that
/// are true at level 0 are dropped. So are literals that are repeated or are false at level 0.
void Cdcl::attach_queued() {
  while (!queued_ends_.empty() && ok && !in_conflict_) {
    const std::span clause(queued_.data() + queued_begin_, queued_.data() + queued_ends_.front());
    queued_begin_ = queued_ends_.front();
    meter_.tick();

    // Sorting puts the literals of one variable next to each other.
    std::ranges::sort(clause);
    scratch_clause_.clear();
    bool satisfied = false;
    for (size_t i = 0; i < clause.size(); ++i) {
      const Lit lit = to_lit(clause[i]);
      const bool fixed = (is_true(lit) || is_false(lit)) && level(var(lit)) == 0;
      satisfied |= (fixed && is_true(lit)) || (i > 0 && clause[i - 1] == ~clause[i]);
      if (!fixed && (i == 0 || clause[i - 1] != clause[i])) scratch_clause_.push(lit);
    }
    if (!satisfied) attach(scratch_clause_);
    queued_ends_.pop_front();
  }
  if (!queued_ends_.empty()) return;
  queued_.clear();
  queued_begin_ = 0;
}

/// Adds a clause under any trail, and propagates it or raises a conflict if need be. It watches
/// literals that are not false, or else the literals that became false at the highest levels.
void Cdcl::attach(Minisat::vec<Lit>& clause) {
  if (clause.size() < 2) {
    backtrack_to(0);
    if (clause.size() == 1) assign(clause[0]);
    ok = clause.size() == 1;
    return;
  }
  const auto false_since = [&](Lit lit) { return is_false(lit) ? level(var(lit)) : INT32_MAX; };
  const std::span literals(&clause[0], static_cast<size_t>(clause.size()));
  for (size_t i = 0; i < 2; ++i)
    std::swap(literals[i], *std::ranges::max_element(literals.subspan(i), {}, false_since));
  const CRef stored = ca.alloc(clause, false);
  clauses.push(stored);
  attachClause(stored);
  if (is_false(clause[0])) {
    set_conflict(stored);
  } else if (is_false(clause[1]) && !is_true(clause[0])) {
    assign(clause[0], stored);
  }
}

void Cdcl::backtrack_to(int target) {
  if (decisionLevel() <= target) return;
  cancelUntil(target);
  notified_ = std::min(notified_, trail.size());
  propagator_.backtrack_to(static_cast<uint32_t>(target));
}

/// Opens a decision level for the next assumption, or else for the most active unassigned variable.
/// Returns false if every variable is assigned, or if the assumption is false, which fills
/// `failed_`.
bool Cdcl::decide(Literals assumed) {
  if (decisionLevel() == 0) simplify();
  Lit next = Minisat::lit_Undef;
  if (const auto depth = static_cast<size_t>(decisionLevel()); depth < assumed.size()) {
    next = to_lit(assumed[depth]);
    if (is_false(next)) {
      collect_failed(next);
      return false;
    }
  } else {
    next = pickBranchLit();
    if (next == Minisat::lit_Undef) return false;
    const Literal chosen = from_lit(next);
    if (observed_[chosen.node()] != 0) {
      const bool phase = propagator_.phase(chosen.node()).value_or(!chosen.negated());
      next = Minisat::mkLit(var(next), !phase);
    }
    ++statistics_.decisions;
  }
  newDecisionLevel();
  propagator_.open_level();
  if (!is_true(next)) assign(next);
  return true;
}

/// Restarts when recent learnt clauses have a higher glue than the long-term average, as Glucose
/// does. Deletes the least active learnt clauses when there are too many.
void Cdcl::restart_and_reduce() {
  constexpr uint64_t kMinConflictsBetweenRestarts = 30;
  constexpr int kLearntsGrowth = 300;
  constexpr double kRestartMargin = 1.1;
  if (conflicts >= last_restart_ + kMinConflictsBetweenRestarts &&
      recent_glue_.mean > kRestartMargin * long_term_glue_.mean) {
    last_restart_ = conflicts;
    ++statistics_.restarts;
    backtrack_to(0);
  }

  // Clauses that are reasons cannot be deleted, so a long trail raises the limit a little.
  if (learnts.size() > max_learnts_ + nAssigns() / 8) {
    max_learnts_ += kLearntsGrowth;
    reduceDB();
  }
}

/// Gives a new CaDiCaL the units and the permanent clauses.
void Cdcl::start_cadical() {
  assert(decisionLevel() == 0 && queued_ends_.empty());
  ++statistics_.handovers;
  Cadical& cadical = cadical_.emplace(meter_);
  for (int i = 0; i < trail.size(); ++i) cadical.add_clause(std::array{from_lit(trail[i])});
  std::vector<Literal> literals;
  for (int i = 0; i < clauses.size(); ++i) {
    const Minisat::Clause& clause = ca[clauses[i]];
    literals.clear();
    for (int j = 0; j < clause.size(); ++j) literals.push_back(from_lit(clause[j]));
    cadical.add_clause(literals);
  }
}

/// Returns whether CaDiCaL finds the clauses satisfiable under `assumed`, or nothing at the pause.
/// CaDiCaL's model becomes the saved phases, which the main loop then follows without a conflict.
std::optional<bool> Cdcl::hand_over(Literals assumed, uint64_t pause) {
  backtrack_to(0);
  if (!cadical_) start_cadical();
  Cadical& cadical = cadical_.value();
  const std::optional<bool> answer = cadical.solve(assumed, pause);
  if (!answer) return std::nullopt;
  if (!*answer) {
    std::ranges::copy_if(assumed, std::back_inserter(failed_),
                         [&](Literal a) { return cadical.failed(a); });
    ok = !failed_.empty();
    return false;
  }
  for (uint32_t variable = 0; variable < observed_.size(); ++variable) {
    prefer(Literal(variable, !cadical.value(Literal(variable))));
  }
  return true;
}

}  // namespace rulesmith
