#include "solver/theory/arith/linear_arithmetic.h"

#include <cassert>
#include <cstdint>
#include <vector>

// The part of LinearArithmetic that passes literals to the simplex, and its conflicts to the
// search.

namespace rulesmith {

void LinearArithmetic::backtrack_to(uint32_t level) {
  assert(level < levels_.size());
  simplex_.undo_to(levels_[level].bounds);
  premises_.resize(levels_[level].premises);
  levels_.resize(level);
  tightened_.clear();
}

void LinearArithmetic::assign(Literal literal) {
  const Atom& atom = atom_of(literal);
  const Side side = literal == atom.literal ? kUpper : kLower;
  const size_t before = simplex_.mark();
  if (!simplex_.tighten(atom.variable, side, {bound(atom, side), literal})) {
    report_conflict();
    return;
  }
  if (simplex_.mark() > before) tightened_.push_back(atom.variable);
}

void LinearArithmetic::propagate() {
  if (!simplex_.check()) {
    report_conflict();
    return;
  }
  propagate_bounds();
}

std::vector<Arithmetic::Equation> LinearArithmetic::equations() const {
  std::vector<Equation> found;
  for (ArithVar variable = 0; variable < variables_.size(); ++variable) {
    if (!simplex_.is_fixed(variable)) continue;
    Equation& equation = found.emplace_back(Equation{
        {},
        simplex_.value(variable).real,
        {simplex_.bound(variable, kLower)->reason, simplex_.bound(variable, kUpper)->reason}});
    Form form;
    expand(variable, 1, form);
    for (const auto& [part, coefficient] : form)
      equation.sum.emplace(variables_[part].term, coefficient);
  }
  return found;
}

void LinearArithmetic::report_conflict() {
  context_.conflict(Inference::Farkas, simplex_.conflict().premises,
                    simplex_.conflict().coefficients);
}

Inference LinearArithmetic::explain(Literal /*implied*/, uint32_t cookie,
                                    std::vector<Literal>& premises) {
  assert(cookie < premises_.size());
  for (size_t i = cookie; premises_[i] != Literal::constant(true); ++i)
    premises.push_back(premises_[i]);
  return Inference::Farkas;
}

}  // namespace rulesmith
