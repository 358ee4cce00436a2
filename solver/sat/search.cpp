#include "solver/sat/search.h"

#include <algorithm>

#include "solver/sat/cadical.h"

namespace rulesmith {

Search::Search(Propagator& propagator, Meter& meter, SatStatistics& statistics,
               uint64_t handover_conflicts)
    : propagator_(propagator),
      meter_(meter),
      statistics_(statistics),
      handover_conflicts_(handover_conflicts) {
  assign(to_lit(new_variable()));
}

Literal Search::new_variable() {
  observed_.push_back(0);
  cookies_.push_back(kNoCookie);
  return Literal(static_cast<uint32_t>(newVar()));
}

void Search::decide_next(Literal literal) {
  prefer(literal);
  // No activity exceeds that of a variable that every conflict has bumped.
  varBumpActivity(variable_of(literal), var_inc / (1 - var_decay));
}

void Search::queue_clause(Literals clause) {
  queued_.insert(queued_.end(), clause.begin(), clause.end());
  queued_ends_.push_back(queued_.size());
}

void Search::assign(Lit lit, CRef cause) {
  cookies_[static_cast<size_t>(var(lit))] = kNoCookie;
  uncheckedEnqueue(lit, cause);
}

void Search::imply(Literal literal, uint64_t cookie) {
  const Lit lit = to_lit(literal);
  if (in_conflict_ || is_true(lit)) return;
  if (is_false(lit)) {
    std::vector<Literal> premises{~literal};
    propagator_.explain(literal, cookie, premises);
    return report_conflict(premises);
  }
  assign(lit);
  cookies_[literal.node()] = cookie;
}

void Search::report_conflict(Literals premises) {
  if (std::exchange(in_conflict_, true)) return;
  conflict_clause_.clear();
  for (const Literal premise : premises) conflict_clause_.push(~to_lit(premise));
}

bool Search::run(Literals assumed) {
  const uint64_t handover = conflicts + handover_conflicts_;
  bool handed_over = false;
  failed_.clear();
  backtrack_to(0);
  while (ok) {
    propagate_all();
    if (in_conflict_) {
      learn_from_conflict();
      maintain();
    } else if (!ok) {
      break;
    } else if (conflicts >= handover && !handed_over && propagator_.is_idle()) {
      handed_over = true;
      if (!hand_over(assumed)) return false;
    } else if (!decide(assumed)) {
      if (!failed_.empty()) return false;
      if (propagator_.accepts()) return true;
    }
  }
  return false;
}

/// Clauses first, then the theories, until neither has more to say or there is a conflict.
void Search::propagate_all() {
  while (ok && !in_conflict_) {
    attach_queued();
    if (!ok || in_conflict_) return;
    const uint64_t before = propagations;
    const CRef falsified = propagate();
    statistics_.propagations += propagations - before;
    meter_.tick(1 + propagations - before);
    if (falsified != Minisat::CRef_Undef) return set_conflict(falsified);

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

void Search::attach_queued() {
  for (; !queued_ends_.empty() && ok && !in_conflict_; queued_ends_.pop_front()) {
    const std::span clause(queued_.data() + queued_begin_, queued_.data() + queued_ends_.front());
    queued_begin_ = queued_ends_.front();
    meter_.tick();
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
  }
  if (!queued_ends_.empty()) return;
  queued_.clear();
  queued_begin_ = 0;
}

/// Watches the two literals that will be the last to be false.
void Search::attach(Minisat::vec<Lit>& clause) {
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

void Search::backtrack_to(int target) {
  if (decisionLevel() <= target) return;
  cancelUntil(target);
  notified_ = std::min(notified_, trail.size());
  propagator_.backtrack_to(static_cast<uint32_t>(target));
}

/// Returns false if everything is assigned, or an assumption is false.
bool Search::decide(Literals assumed) {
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
      next =
          Minisat::mkLit(var(next), !propagator_.phase(chosen.node()).value_or(!chosen.negated()));
    }
    ++statistics_.decisions;
  }
  newDecisionLevel();
  propagator_.open_level();
  if (!is_true(next)) assign(next);
  return true;
}

/// Restarts when the recent clauses are worse than usual, as Glucose does, and forgets the least
/// active ones.
void Search::maintain() {
  constexpr uint64_t kLeastBetweenRestarts = 30;
  constexpr int kLearntsGrowth = 300;
  if (conflicts >= last_restart_ + kLeastBetweenRestarts &&
      recent_glue_.mean > 1.1 * usual_glue_.mean) {
    last_restart_ = conflicts;
    ++statistics_.restarts;
    backtrack_to(0);
  }
  if (learnts.size() > most_learnts_ + nAssigns() / 8) {
    most_learnts_ += kLearntsGrowth;
    reduceDB();
  }
}

/// A model from CaDiCaL becomes the saved phases, which this search then follows without a
/// conflict.
bool Search::hand_over(Literals assumed) {
  ++statistics_.handovers;
  backtrack_to(0);
  Cadical cadical(meter_);
  for (int i = 0; i < trail.size(); ++i) cadical.add_clause(std::array{from_lit(trail[i])});
  std::vector<Literal> literals;
  for (int i = 0; i < clauses.size(); ++i) {
    const Minisat::Clause& clause = ca[clauses[i]];
    literals.clear();
    for (int j = 0; j < clause.size(); ++j) literals.push_back(from_lit(clause[j]));
    cadical.add_clause(literals);
  }
  if (!cadical.solve(assumed)) {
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
