#include <algorithm>
#include <cassert>
#include <span>
#include <utility>

#include "solver/sat/cdcl.h"

// The conflict analysis of Cdcl. It learns the clause of the first unique implication point (UIP),
// and minimises it recursively (Sörensson and Biere, "Minimizing Learned Clauses", 2009). A theory
// is asked to explain a literal only when the analysis reaches that literal.

namespace rulesmith {

void Cdcl::set_conflict(CRef clause) {
  Minisat::Clause& falsified = ca[clause];
  if (falsified.learnt()) claBumpActivity(falsified);
  in_conflict_ = true;
  conflict_clause_.clear();
  for (int i = 0; i < falsified.size(); ++i) conflict_clause_.push(falsified[i]);
}

/// The clause that implied the variable, with the implied literal first, or CRef_Undef for a
/// decision. A theory's explanation is stored but never watched. It is freed at once, which only
/// counts it as garbage: MiniSat's collector keeps a clause for as long as it is a reason.
Cdcl::CRef Cdcl::reason_clause(int variable) {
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
  vardata[variable].reason = stored;
  return stored;
}

/// Learns a clause from `conflict_clause_`, backjumps, and assigns the literal that the clause
/// implies.
void Cdcl::learn_from_conflict() {
  // A learnt clause whose glue is at most this is never deleted.
  constexpr int kMaxPermanentGlue = 3;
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
  bump_other_cases(var(learnt_[0]));
  meter_.tick(static_cast<uint64_t>(learnt_.size()));

  const int levels = glue();
  recent_glue_.add(levels);
  long_term_glue_.add(levels);
  varDecayActivity();
  claDecayActivity();
  if (learnt_.size() == 1) {
    backtrack_to(0);
    assign(learnt_[0]);
    return;
  }

  // The second watch is the literal of the highest level, which is the level to jump back to.
  const std::span rest(&learnt_[1], static_cast<size_t>(learnt_.size() - 1));
  std::swap(rest.front(),
            *std::ranges::max_element(rest, {}, [&](Lit lit) { return level(var(lit)); }));
  backtrack_to(level(var(learnt_[1])));
  const bool is_deletable = levels > kMaxPermanentGlue;
  const CRef stored = ca.alloc(learnt_, is_deletable);
  if (is_deletable) {
    learnts.push(stored);
  } else {
    clauses.push(stored);
  }
  attachClause(stored);
  if (is_deletable) claBumpActivity(ca[stored]);
  assign(learnt_[0], stored);
}

/// Resolves the conflict clause with reasons until one literal of the current level is left. The
/// result is in `learnt_`, with that literal first and the variables of the others marked in
/// `seen`.
void Cdcl::derive_first_uip() {
  learnt_.clear();
  learnt_.push();
  int open = 0;  // Literals of the current level that are still to be resolved.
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
    --open;
    if (open == 0) {
      learnt_[0] = ~trail[place];
      return;
    }
    Minisat::Clause& cause = ca[reason_clause(variable)];
    if (cause.learnt()) claBumpActivity(cause);
    for (int i = 1; i < cause.size(); ++i) visit(cause[i]);
  }
}

/// If a long clause implied the UIP, the conflict refutes one case of a case split. The clause will
/// next imply another case, but only once all the rest are false. So their variables are bumped, or
/// else the search would assign much of the problem before it came back to the split. This is a
/// narrow form of the reason side bumping of Liang et al., "Learning Rate Based Branching Heuristic
/// for SAT Solvers" (2016).
void Cdcl::bump_other_cases(int uip) {
  constexpr int kFewestCases = 32;
  if (reason(uip) == Minisat::CRef_Undef || cookies_[static_cast<size_t>(uip)] != kNoCookie) return;
  const Minisat::Clause& split = ca[reason(uip)];
  if (split.learnt() || split.size() < kFewestCases) return;
  for (int i = 1; i < split.size(); ++i) varBumpActivity(var(split[i]));
}

/// Removes from `learnt_` the literals that its other literals imply, and clears `seen`.
void Cdcl::minimise() {
  learnt_.copyTo(analyze_toclear);
  uint32_t levels = 0;
  for (int i = 1; i < learnt_.size(); ++i) levels |= abstractLevel(var(learnt_[i]));
  int kept = 1;
  for (int i = 1; i < learnt_.size(); ++i) {
    if (is_redundant(learnt_[i], levels)) continue;
    learnt_[kept] = learnt_[i];
    ++kept;
  }
  learnt_.shrink(learnt_.size() - kept);
  for (int i = 0; i < analyze_toclear.size(); ++i) seen[var(analyze_toclear[i])] = 0;
}

/// Only reasons that exist already are followed: asking the theories for more costs more than the
/// shorter clause saves.
bool Cdcl::is_redundant(Lit lit, uint32_t levels) {
  return reason(var(lit)) != Minisat::CRef_Undef && litRedundant(lit, levels);
}

/// The glue (LBD) of `learnt_`: the number of different decision levels among its literals.
int Cdcl::glue() {
  level_stamps_.resize(std::max(level_stamps_.size(), static_cast<size_t>(decisionLevel()) + 1));
  int count = 0;
  for (int i = 0; i < learnt_.size(); ++i) {
    uint64_t& stamp = level_stamps_[static_cast<size_t>(level(var(learnt_[i])))];
    if (stamp != conflicts) ++count;
    stamp = conflicts;
  }
  return count;
}

/// Fills `failed_` with `assumption`, which is false, and the assumptions that made it false. Every
/// decision on the trail must be an assumption.
void Cdcl::collect_failed(Lit assumption) {
  assert(is_false(assumption));
  failed_.push_back(from_lit(assumption));
  if (level(var(assumption)) == 0) return;
  seen[var(assumption)] = 1;
  for (int place = trail.size() - 1; place >= trail_lim[0]; --place) {
    const int variable = var(trail[place]);
    if (seen[variable] == 0) continue;
    seen[variable] = 0;
    const CRef cause = reason_clause(variable);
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
