#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstdint>
#include <iterator>
#include <utility>

#include "solver/theory/arith/diophantine.h"
#include "solver/theory/arith/linear_arithmetic.h"

// The part of LinearArithmetic that gets from a rational solution to an integer solution. The main
// method is branch and bound, which alone can run for ever along an unbounded direction. So the gcd
// test, the cube test, Gomory cuts and branches on hyperplanes take turns with it.

namespace rulesmith {
namespace {

Rational fraction_of(const Rational& number) { return number - number.floor(); }

}  // namespace

bool LinearArithmetic::final_check() {
  std::vector<ArithVar> fractional = fractional_terms();
  if (fractional.empty()) return true;
  for (const Simplex::Row& row : simplex_.rows()) {
    if (!passes_gcd_test(row)) return false;
  }

  // The cube test is costly, so it runs only in the checks number 1, 2, 4, 8 and so on.
  const uint64_t turn = integer_checks_;
  ++integer_checks_;
  if (std::has_single_bit(turn + 1)) {
    if (round_within_cube()) return true;
    fractional = fractional_terms();
    if (fractional.empty()) return true;
  }

  // The choice is pseudo-random, as a fixed order could put off the decisive variable for ever. Of
  // eight turns, one tries a hyperplane and one tries a cut.
  constexpr uint64_t kTurnsPerCycle = 8;
  constexpr uint64_t kHyperplaneTurn = 2;
  constexpr uint64_t kCutTurn = 6;
  const ArithVar chosen = fractional[mix(0, turn) % fractional.size()];
  if (turn % kTurnsPerCycle == kHyperplaneTurn && branch_on_hyperplane()) return false;
  if (turn % kTurnsPerCycle == kCutTurn && add_gomory_cut(chosen)) return false;
  branch({{chosen, 1}}, simplex_.value(chosen));
  return false;
}

/// The variables of integer terms whose values are not integers.
std::vector<ArithVar> LinearArithmetic::fractional_terms() const {
  std::vector<ArithVar> found;
  for (ArithVar variable = 0; variable < variables_.size(); ++variable) {
    const Variable& entry = variables_[variable];
    if (entry.is_integer && entry.term != kNoTerm && !simplex_.value(variable).is_integer())
      found.push_back(variable);
  }
  context_.meter.tick(variables_.size() / 8);  // Looking at a variable is much less than a step.
  return found;
}

/// Makes the atom `form` <= floor(`value`), for the search to decide. The atom is new: every older
/// atom is assigned, and the fractional `value` satisfies neither this atom nor its negation. The
/// side towards zero is tried first, because solutions are likelier there.
void LinearArithmetic::branch(const Form& form, const DeltaRational& value) {
  assert(!value.is_integer());
  ++context_.statistics.branches;
  const Literal below = at_most(form, {value.floor()});
  branch_atoms_.insert(below.node());
  context_.sat.prefer(below.negated_if(value.real.sign() < 0));
}

/// In a row of integer variables, the gcd of the scale and of the coefficients of the variables
/// that are not fixed must divide the sum of the fixed monomials. Reports a conflict if it does
/// not.
bool LinearArithmetic::passes_gcd_test(const Simplex::Row& row) {
  if (!variables_[row.basic].is_integer || simplex_.value(row.basic).is_integer()) return true;
  context_.meter.tick(row.sum.size());
  Integer common = row.scale;
  Rational fixed_part;
  std::vector<Literal> premises;
  for (const auto& [variable, coefficient] : row.sum) {
    if (simplex_.is_fixed(variable)) {
      fixed_part = fixed_part + simplex_.value(variable).real * coefficient;
      for (const Side side : {kLower, kUpper})
        premises.push_back(simplex_.bound(variable, side)->reason);
    } else {
      common = gcd(common, coefficient);
      if (!variables_[variable].is_integer) return true;
    }
  }
  if ((fixed_part / common).is_integer()) return true;
  context_.conflict(Inference::GcdTest, premises);
  return false;
}

/// The cube test: if the bounds leave room for a cube of side one, rounding its centre gives an
/// integer solution (Bromberger and Weidenbach, "Fast Cube Tests for LIA Constraint Solving",
/// 2016). Returns whether the simplex has been moved to such a solution. The bounds are left as
/// they were.
bool LinearArithmetic::round_within_cube() {
  // Each bound is tightened by the most that rounding can change the value of its variable.
  const size_t mark = simplex_.mark();
  bool fits = true;
  for (ArithVar variable = 0; variable < variables_.size() && fits; ++variable) {
    Integer norm;
    for (const auto& [term, coefficient] : variables_[variable].definition) {
      if (variables_[term].is_integer) norm += coefficient.abs();
    }
    const Rational margin = variables_[variable].is_integer ? norm >> 1 : Rational(norm, 2);
    for (const Side side : {kLower, kUpper}) {
      if (simplex_.bound(variable, side) == nullptr) continue;
      Simplex::Bound inner = *simplex_.bound(variable, side);
      inner.value.add({margin}, side == kLower ? 1 : -1);
      fits = fits && simplex_.tighten(variable, side, std::move(inner));
    }
  }
  fits = fits && simplex_.check();
  simplex_.undo_to(mark);
  if (!fits) {
    simplex_.check();  // This succeeds, since these bounds were satisfied before.
    return false;
  }

  // The integer terms are rounded to the nearest integer, and the sums are computed from the terms.
  std::vector<DeltaRational> rounded(variables_.size());
  for (ArithVar variable = 0; variable < variables_.size(); ++variable) {
    const Variable& entry = variables_[variable];
    const DeltaRational& centre = simplex_.value(variable);
    if (entry.term != kNoTerm) {
      rounded[variable] =
          entry.is_integer ? DeltaRational{(centre - DeltaRational{{-1, 2}}).floor()} : centre;
    }
    for (const auto& [term, coefficient] : entry.definition)
      rounded[variable].add(rounded[term], coefficient);
  }
  for (ArithVar variable = 0; variable < variables_.size(); ++variable) {
    if (!simplex_.is_basic(variable)) simplex_.move(variable, rounded[variable]);
  }
  return true;
}

/// Adds Gomory's mixed-integer cut for the row of `basic`, whose value must be fractional. The
/// clause says that the bounds at which the row's other variables lie imply the cut. Returns false,
/// and adds nothing, if one of those variables is not at a weak bound or the row's scale is too
/// large.
bool LinearArithmetic::add_gomory_cut(ArithVar basic) {
  // A row with a larger scale would give a cut whose long numbers slow down every later pivot.
  const Integer largest = Integer::power_of_two(24);
  if (!simplex_.is_basic(basic) || !simplex_.value(basic).delta.is_zero()) return false;
  const Simplex::Row& row = simplex_.row_of(basic);
  if (row.scale > largest) return false;
  const Rational basic_fraction = fraction_of(simplex_.value(basic).real);

  // The cut says that a weighted sum of the variables' distances from their bounds is at least 1.
  // The cut is built with the signs reversed, as `form` <= `limit`.
  Form form;
  Rational limit = -1;
  std::vector<Literal> clause;
  for (const auto& [variable, coefficient] : row.sum) {
    const DeltaRational& value = simplex_.value(variable);
    const bool is_integer = variables_[variable].is_integer;
    if (is_integer && value.is_integer() && coefficient.mod(row.scale).is_zero()) continue;
    const Side side = simplex_.is_at(variable, kLower) ? kLower : kUpper;
    if (!simplex_.is_at(variable, side) || !value.delta.is_zero()) return false;
    clause.push_back(~simplex_.bound(variable, side)->reason);
    if (simplex_.is_fixed(variable)) {
      clause.push_back(~simplex_.bound(variable, kUpper)->reason);
      continue;
    }

    const int direction = side == kLower ? 1 : -1;
    const Rational slope(coefficient * direction, row.scale);
    const Rational slope_fraction = fraction_of(slope);
    const Rational weight =
        is_integer
            ? std::min(slope_fraction / (1 - basic_fraction), (1 - slope_fraction) / basic_fraction)
            : std::max(slope / (1 - basic_fraction), -slope / basic_fraction);
    expand(variable, -weight * direction, form);
    limit = limit - weight * direction * value.real;
  }
  clause.push_back(at_most(form, {limit}));
  context_.add_clause(Inference::GomoryCut, clause);
  return true;
}

/// Treats the bounds at which variables lie as equations, and branches on a sum that they force to
/// be fractional (Dillig, Dillig and Aiken, "Cuts from Proofs", 2009). If the fixed variables alone
/// force it, both branches fail at once. Returns whether such a sum was found.
bool LinearArithmetic::branch_on_hyperplane() {
  // The equations are used in the order of these ranks, because a proof from the problem's own
  // bounds is more general than a proof from the bounds of earlier branches.
  enum Rank : uint8_t { kEquality, kBoundOnSum, kBoundOnTerm, kBranchBound, kRankCount };
  std::array<std::vector<LinearSum>, kRankCount> by_rank;
  std::vector<DeltaRational> point;
  std::vector<bool> is_integer;
  for (ArithVar variable = 0; variable < variables_.size(); ++variable) {
    const Variable& entry = variables_[variable];
    point.push_back(simplex_.value(variable));
    is_integer.push_back(entry.is_integer);
    const Side side = simplex_.is_at(variable, kLower) ? kLower : kUpper;
    if (!simplex_.is_at(variable, side)) continue;
    Rank rank = entry.term == kNoTerm ? kBoundOnSum : kBoundOnTerm;
    if (simplex_.is_fixed(variable)) rank = kEquality;
    if (branch_atoms_.contains(simplex_.bound(variable, side)->reason.node())) rank = kBranchBound;
    by_rank[rank].push_back(entry.term == kNoTerm ? entry.definition : LinearSum{{variable, 1}});
  }

  std::vector<LinearSum> equalities;
  for (std::vector<LinearSum>& sums : by_rank)
    std::ranges::move(sums, std::back_inserter(equalities));
  const std::optional<LinearSum> forced =
      find_fractional_combination(std::move(equalities), point, is_integer, context_.meter);
  if (!forced) return false;

  Form form;
  DeltaRational value;
  for (const auto& [variable, coefficient] : *forced) {
    form.emplace(variable, coefficient);
    value.add(simplex_.value(variable), coefficient);
  }
  branch(form, value);
  return true;
}

}  // namespace rulesmith
