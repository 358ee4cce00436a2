// Learning by the first unique implication point, with recursive minimisation (Sörensson and Biere,
// "Minimizing Learned Clauses", 2009).

#include <algorithm>

#include "solver/sat/search.h"

namespace rulesmith {

void Search::set_conflict(CRef clause) {
  Minisat::Clause& falsified = ca[clause];
  if (falsified.learnt()) claBumpActivity(falsified);
  in_conflict_ = true;
  conflict_clause_.clear();
  for (int i = 0; i < falsified.size(); ++i) conflict_clause_.push(falsified[i]);
}

/// The clause that implied the variable, or none for a decision. A theory's explanation is stored
/// but never watched, and is counted as garbage from the start.
Search::CRef Search::cause_of(int variable) {
  const uint64_t cookie = cookies_[static_cast<size_t>(variable)];
  if (reason(variable) != Minisat::CRef_Undef || cookie == kNoCookie) return reason(variable);
  const Lit implied = Minisat::mkLit(variable, is_false(Minisat::mkLit(variable)));
  scratch_literals_.clear();
  propagator_.explain(from_lit(implied), cookie, scratch_literals_);
  scratch_clause_.clear();
  scratch_clause_.push(implied);
  for (const Literal premise : scratch_literals_) scratch_clause_.push(~to_lit(premise));
  const CRef stored = ca.alloc(scratch_clause_, false);
  ca.free(stored);
  return vardata[variable].reason = stored;
}

void Search::learn_from_conflict() {
  // Clauses with so little glue are kept for good.
  constexpr int kPrecious = 3;
  in_conflict_ = false;
  ++conflicts;
  ++statistics_.conflicts;
  int highest = 0;
  for (int i = 0; i < conflict_clause_.size(); ++i)
    highest = std::max(highest, level(var(conflict_clause_[i])));
  if (highest == 0) {
    ok = false;
    return;
  }
  backtrack_to(highest);  // A theory may notice a conflict late.
  derive_first_uip();
  minimise();
  meter_.tick(static_cast<uint64_t>(learnt_.size()));

  const int levels = glue();
  recent_glue_.add(levels);
  usual_glue_.add(levels);
  varDecayActivity();
  claDecayActivity();
  if (learnt_.size() == 1) {
    backtrack_to(0);
    return assign(learnt_[0]);
  }
  const std::span rest(&learnt_[1], static_cast<size_t>(learnt_.size() - 1));
  std::swap(rest.front(),
            *std::ranges::max_element(rest, {}, [&](Lit lit) { return level(var(lit)); }));
  backtrack_to(level(var(learnt_[1])));
  const CRef stored = ca.alloc(learnt_, levels > kPrecious);
  (levels > kPrecious ? learnts : clauses).push(stored);
  attachClause(stored);
  if (levels > kPrecious) claBumpActivity(ca[stored]);
  assign(learnt_[0], stored);
}

/// Leaves the clause in `learnt_`, with the others of its literals marked as seen.
void Search::derive_first_uip() {
  learnt_.clear();
  learnt_.push();
  int open = 0;
  const auto visit = [&](Lit lit) {
    const int variable = var(lit);
    if (seen[variable] != 0 || level(variable) == 0) return;
    seen[variable] = 1;
    varBumpActivity(variable);
    if (level(variable) == decisionLevel()) {
      ++open;
    } else {
      learnt_.push(lit);
    }
  };
  for (int i = 0; i < conflict_clause_.size(); ++i) visit(conflict_clause_[i]);
  for (int place = trail.size() - 1;; --place) {
    const int variable = var(trail[place]);
    if (seen[variable] == 0) continue;
    seen[variable] = 0;
    if (--open == 0) {
      learnt_[0] = ~trail[place];
      return;
    }
    Minisat::Clause& cause = ca[cause_of(variable)];
    if (cause.learnt()) claBumpActivity(cause);
    for (int i = 1; i < cause.size(); ++i) visit(cause[i]);
  }
}

void Search::minimise() {
  learnt_.copyTo(analyze_toclear);
  uint32_t levels = 0;
  for (int i = 1; i < learnt_.size(); ++i) levels |= abstractLevel(var(learnt_[i]));
  int kept = 1;
  for (int i = 1; i < learnt_.size(); ++i) {
    if (!is_redundant(learnt_[i], levels)) learnt_[kept++] = learnt_[i];
  }
  learnt_.shrink(learnt_.size() - kept);
  for (int i = 0; i < analyze_toclear.size(); ++i) seen[var(analyze_toclear[i])] = 0;
}

/// Only reasons that exist already are followed: asking the theories for more costs more than the
/// shorter clause saves.
bool Search::is_redundant(Lit lit, uint32_t levels) {
  return reason(var(lit)) != Minisat::CRef_Undef && litRedundant(lit, levels);
}

int Search::glue() {
  level_stamps_.resize(std::max(level_stamps_.size(), static_cast<size_t>(decisionLevel()) + 1));
  int count = 0;
  for (int i = 0; i < learnt_.size(); ++i) {
    if (std::exchange(level_stamps_[static_cast<size_t>(level(var(learnt_[i])))], conflicts) !=
        conflicts)
      ++count;
  }
  return count;
}

/// Every decision so far is an assumption.
void Search::collect_failed(Lit assumption) {
  failed_.push_back(from_lit(assumption));
  if (level(var(assumption)) == 0) return;
  seen[var(assumption)] = 1;
  for (int place = trail.size() - 1; place >= trail_lim[0]; --place) {
    const int variable = var(trail[place]);
    if (std::exchange(seen[variable], 0) == 0) continue;
    const CRef cause = cause_of(variable);
    if (cause == Minisat::CRef_Undef) {
      failed_.push_back(from_lit(trail[place]));
      continue;
    }
    for (int i = 1; i < ca[cause].size(); ++i) {
      if (level(var(ca[cause][i])) > 0) seen[var(ca[cause][i])] = 1;
    }
  }
}

}  // namespace rulesmith
