#include "solver/theory/theory_solver.h"

#include <algorithm>

namespace rulesmith {

size_t TheoryContext::number_of(TheorySolver& theory) {
  const auto number =
      static_cast<size_t>(std::ranges::find(theories_, &theory) - theories_.begin());
  if (number == theories_.size()) theories_.push_back(&theory);
  return number;
}

void TheoryContext::watch(Literal literal, TheorySolver& theory) {
  if (watchers_.size() <= literal.node()) watchers_.resize(literal.node() + 1);
  watchers_[literal.node()] |= static_cast<uint8_t>(1U << number_of(theory));
  sat.observe(literal);
}

void TheoryContext::notify(Literal assigned) {
  for (size_t number = 0; number < theories_.size(); ++number) {
    if ((watchers_[assigned.node()] >> number & 1) != 0) theories_[number]->assign(assigned);
  }
}

void TheoryContext::imply(Literal literal, TheorySolver& theory, uint32_t cookie) {
  ++statistics.theory_propagations;
  sat.imply(literal, uint64_t{number_of(theory)} << 32 | cookie);
}

void TheoryContext::explain(Literal implied, uint64_t cookie, std::vector<Literal>& premises) {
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
