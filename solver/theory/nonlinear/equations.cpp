#include "solver/theory/nonlinear/equations.h"

#include <algorithm>
#include <iterator>
#include <tuple>
#include <utility>
#include <vector>

namespace rulesmith {
namespace {

using Equation = Arithmetic::Equation;

/// Subtracts a multiple of `source`, in which `term` has the coefficient one, from `target`, so
/// that `term` disappears from it. The premises of both must be sorted.
void eliminate(Equation& target, TermId term, const Equation& source) {
  const auto found = target.sum.find(term);
  if (found == target.sum.end()) return;
  const Rational factor = found->second;
  for (const auto& [other, coefficient] : source.sum)
    target.sum[other] = target.sum[other] - factor * coefficient;
  std::erase_if(target.sum, [](const auto& entry) { return entry.second.is_zero(); });
  target.value = target.value - factor * source.value;
  std::vector<Literal> premises;
  std::ranges::set_union(target.premises, source.premises, std::back_inserter(premises));
  target.premises = std::move(premises);
}

}  // namespace

SolvedEquations::SolvedEquations(Abstraction& base, const Arithmetic& arithmetic) : base_(base) {
  // Elimination takes cubic time, so only the shortest equations are used.
  constexpr size_t kMostEquations = 200;
  std::vector<Equation> equations = arithmetic.equations();
  std::ranges::stable_sort(equations, {},
                           [](const Equation& equation) { return equation.sum.size(); });
  if (equations.size() > kMostEquations) equations.resize(kMostEquations);
  for (Equation& equation : equations) add(std::move(equation));
}

/// Solves `equation` for one of its terms. In order of importance, it prefers a term that is not an
/// argument of another term of the equation, that is not a product, that has the coefficient 1 or
/// -1, and that was made later.
void SolvedEquations::add(Equation equation) {
  base_.context.meter.tick(solved_.size());
  std::ranges::sort(equation.premises);
  for (const auto& [term, known] : solved_) eliminate(equation, term, known);
  if (equation.sum.empty()) return;

  const auto [pivot, divisor] = *std::ranges::max_element(equation.sum, {}, [&](const auto& entry) {
    const auto has_as_argument = [&](const auto& other) {
      return std::ranges::count(base_.terms.arguments(other.first), entry.first) > 0;
    };
    return std::tuple(std::ranges::none_of(equation.sum, has_as_argument),
                      base_.terms.op(entry.first) != Op::Mul, entry.second.abs() == 1, entry.first);
  });
  for (auto& [term, coefficient] : equation.sum) coefficient = coefficient / divisor;
  equation.value = equation.value / divisor;
  for (auto& [term, known] : solved_) eliminate(known, pivot, equation);
  solved_.emplace(pivot, std::move(equation));
}

TermId SolvedEquations::solution_for(TermId term, Reason& reason) {
  const auto found = solved_.find(term);
  if (found == solved_.end()) return term;
  const Equation& equation = found->second;
  const Sort sort = base_.terms.sort(term);
  const auto fits = [&](const Rational& number) {
    return sort == Sort::real() || number.is_integer();
  };
  if (!fits(equation.value)) return term;
  Expression rest = base_(base_.builder.normaliser.number(sort, equation.value));
  for (const auto& [other, coefficient] : equation.sum) {
    if (base_.terms.sort(other) != sort || !fits(coefficient)) return term;
    if (other != term) rest = rest - base_(other) * coefficient;
  }
  reason.literals.insert(reason.literals.end(), equation.premises.begin(), equation.premises.end());
  return rest;
}

}  // namespace rulesmith
