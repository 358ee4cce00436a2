// From a rational solution to a whole one. Branching alone can run for ever along an unbounded
// direction, so other methods take turns with it.

#include <bit>

#include "solver/theory/arith/diophantine.h"
#include "solver/theory/arith/linear_arithmetic.h"

namespace rulesmith {
namespace {

Rational fraction_of(const Rational& number) { return number - number.floor(); }

}  // namespace

bool LinearArithmetic::accepts() {
  std::vector<ArithVar> fractional = fractional_terms();
  if (fractional.empty()) return true;
  for (const Simplex::Row& row : simplex_.rows()) {
    if (!passes_gcd_test(row)) return false;
  }
  const uint64_t turn = integer_checks_++;
  if (std::has_single_bit(turn + 1)) {
    if (round_within_cube()) return true;
    fractional = fractional_terms();
    if (fractional.empty()) return true;
  }
  // Any fixed preference can starve the variable that matters.
  const ArithVar chosen = fractional[mix(0, turn) % fractional.size()];
  if (turn % 8 == 2 && branch_on_hyperplane()) return false;
  if (turn % 8 == 6 && cut(chosen)) return false;
  branch({{chosen, 1}}, simplex_.value(chosen));
  return false;
}

std::vector<ArithVar> LinearArithmetic::fractional_terms() const {
  std::vector<ArithVar> found;
  for (ArithVar variable = 0; variable < variables_.size(); ++variable) {
    const Variable& known = variables_[variable];
    if (known.is_integer && known.term != kNoTerm && !simplex_.value(variable).is_integer())
      found.push_back(variable);
  }
  context_.meter.tick(variables_.size() / 8);
  return found;
}

/// The atom is new, since every older one is assigned and the value satisfies neither it nor its
/// negation. Towards zero comes first, where solutions are likelier.
void LinearArithmetic::branch(const Form& form, const DeltaRational& value) {
  ++context_.statistics.branches;
  const Literal below = at_most(form, {value.floor()});
  branch_atoms_.insert(below.node());
  context_.sat.prefer(below.negated_if(value.real.sign() < 0));
}

/// In a row of integers, the gcd of the coefficients that are free to move must divide the rest.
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
    } else if (common = gcd(common, coefficient); !variables_[variable].is_integer) {
      return true;
    }
  }
  if ((fixed_part / common).is_integer()) return true;
  context_.conflict(Inference::GcdTest, premises);
  return false;
}

/// If the bounds leave room for a cube of side one, its centre can be rounded (Bromberger and
/// Weidenbach, "Fast Cube Tests for LIA Constraint Solving", 2016).
bool LinearArithmetic::round_within_cube() {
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
    simplex_.check();  // These bounds were met before.
    return false;
  }
  std::vector<DeltaRational> rounded(variables_.size());
  for (ArithVar variable = 0; variable < variables_.size(); ++variable) {
    const Variable& known = variables_[variable];
    const DeltaRational& centre = simplex_.value(variable);
    if (known.term != kNoTerm)
      rounded[variable] =
          known.is_integer ? DeltaRational{(centre - DeltaRational{{-1, 2}}).floor()} : centre;
    for (const auto& [term, coefficient] : known.definition)
      rounded[variable].add(rounded[term], coefficient);
  }
  for (ArithVar variable = 0; variable < variables_.size(); ++variable) {
    if (!simplex_.is_basic(variable)) simplex_.move(variable, rounded[variable]);
  }
  return true;
}

/// Gomory's mixed cut, for a row whose other variables are all at a bound.
bool LinearArithmetic::cut(ArithVar basic) {
  const Integer largest = Integer::power_of_two(24);
  if (!simplex_.is_basic(basic) || !simplex_.value(basic).delta.is_zero()) return false;
  const Simplex::Row& row = simplex_.row_of(basic);
  if (row.scale > largest) return false;
  const Rational excess = fraction_of(simplex_.value(basic).real);
  Form form;  // Minus the weighted distances from the bounds, which the cut keeps at most -1.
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
    const int away = side == kLower ? 1 : -1;
    const Rational slope(coefficient * away, row.scale);
    const Rational rise = fraction_of(slope);
    const Rational weight = is_integer ? std::min(rise / (1 - excess), (1 - rise) / excess)
                                       : std::max(slope / (1 - excess), -slope / excess);
    expand(variable, -weight * away, form);
    limit = limit - weight * away * value.real;
  }
  clause.push_back(at_most(form, {limit}));
  context_.add_clause(Inference::GomoryCut, clause);
  return true;
}

/// Branches on a sum that the tight bounds force to be a fraction (Dillig, Dillig and Aiken, "Cuts
/// from Proofs", 2009). If equalities alone force it, both branches fail at once.
bool LinearArithmetic::branch_on_hyperplane() {
  // A proof from the problem's own bounds says more than one from those of earlier branches.
  std::array<std::vector<Linear>, 4> by_rank;
  std::vector<DeltaRational> point;
  std::vector<bool> is_integer;
  for (ArithVar variable = 0; variable < variables_.size(); ++variable) {
    const Variable& known = variables_[variable];
    point.push_back(simplex_.value(variable));
    is_integer.push_back(known.is_integer);
    const Side side = simplex_.is_at(variable, kLower) ? kLower : kUpper;
    if (!simplex_.is_at(variable, side)) continue;
    size_t rank = simplex_.is_fixed(variable) ? 0 : (known.term == kNoTerm ? 1 : 2);
    if (branch_atoms_.contains(simplex_.bound(variable, side)->reason.node())) rank = 3;
    by_rank[rank].push_back(known.term == kNoTerm ? known.definition : Linear{{variable, 1}});
  }
  std::vector<Linear> equalities;
  for (std::vector<Linear>& sums : by_rank) std::ranges::move(sums, std::back_inserter(equalities));
  const std::optional<Linear> forced =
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
