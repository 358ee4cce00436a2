#include "solver/theory/theory_solver.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

// Implements TheoryContext and the sum of Statistics. The cookie that the SAT solver keeps for an
// implied literal has the theory's number in its upper 32 bits, and the theory's own cookie below.

namespace rulesmith {

Statistics& Statistics::operator+=(const Statistics& other) {
  using Sat = SatStatistics;
  for (const auto count :
       {&Sat::decisions, &Sat::propagations, &Sat::conflicts, &Sat::restarts, &Sat::handovers})
    sat.*count += other.sat.*count;
  using All = Statistics;
  for (const auto count :
       {&All::theory_propagations, &All::final_checks, &All::pivots, &All::branches,
        &All::solved_equalities, &All::engines, &All::repaired_models, &All::restatements,
        &All::simulations, &All::symmetry_clauses, &All::witnesses, &All::matched_instances,
        &All::model_instances})
    this->*count += other.*count;
  for (size_t i = 0; i < inferences.size(); ++i) inferences[i] += other.inferences[i];
  return *this;
}

/// Numbers the theories in the order of their first use.
size_t TheoryContext::number_of(TheorySolver& theory) {
  const auto number =
      static_cast<size_t>(std::ranges::find(theories_, &theory) - theories_.begin());
  if (number == theories_.size()) theories_.push_back(&theory);
  assert(number < 8);  // An entry of `watchers_` has one bit for each theory.
  return number;
}

void TheoryContext::watch(Literal literal, TheorySolver& theory) {
  if (watchers_.size() <= literal.node()) watchers_.resize(literal.node() + 1);
  watchers_[literal.node()] |= static_cast<uint8_t>(1U << number_of(theory));
  sat.observe(literal);
}

void TheoryContext::notify(Literal assigned) {
  assert(assigned.node() < watchers_.size());
  for (size_t number = 0; number < theories_.size(); ++number) {
    if ((watchers_[assigned.node()] >> number & 1) != 0) theories_[number]->assign(assigned);
  }
}

void TheoryContext::imply(Literal literal, TheorySolver& theory, uint32_t cookie) {
  ++statistics.theory_propagations;
  sat.imply(literal, uint64_t{number_of(theory)} << 32 | cookie);
}

void TheoryContext::explain(Literal implied, uint64_t cookie, std::vector<Literal>& premises) {
  assert((cookie >> 32) < theories_.size());
  const size_t first = premises.size();
  const Inference inference =
      theories_[cookie >> 32]->explain(implied, static_cast<uint32_t>(cookie), premises);
  record(inference, Literals(premises).subspan(first), implied, {});
}

void TheoryContext::conflict(Inference inference, Literals premises,
                             std::span<const Rational> coefficients) {
  record(inference, premises, std::nullopt, coefficients);
  sat.conflict(premises);
}

void TheoryContext::add_clause(Inference inference, Literals clause) {
  ++statistics.inferences[static_cast<size_t>(inference)];
  if (recorder_) recorder_(inference, clause, {});
  sat.add_clause(clause);
}

void TheoryContext::record(Inference inference, Literals premises,
                           std::optional<Literal> conclusion,
                           std::span<const Rational> coefficients) {
  ++statistics.inferences[static_cast<size_t>(inference)];
  if (!recorder_) return;
  std::vector<Literal> clause(premises.size());
  std::ranges::transform(premises, clause.begin(), std::bit_not());
  if (conclusion) clause.push_back(*conclusion);
  recorder_(inference, clause, coefficients);
}

}  // namespace rulesmith
