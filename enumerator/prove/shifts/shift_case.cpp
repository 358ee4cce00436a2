#include "enumerator/prove/shifts/shift_case.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <utility>

#include <absl/container/flat_hash_set.h>

#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// The constant `number` in the sort of `term`.
TermId number_like(TermStore& terms, TermId term, const Integer& number) {
  return terms.constant(Value::of_number(terms.sort(term), number));
}

/// The shift of `operand` by a large amount. Only an arithmetic shift leaves anything.
TermId shift_out(TermStore& terms, Op op, TermId operand) {
  if (op != Op::BvAshr) return number_like(terms, operand, 0);
  return terms.make(op, {operand, number_like(terms, operand, terms.sort(operand).width())});
}

/// Whether `amount` is never less than `part`, as it is if it has all of its bits.
bool is_at_least(const TermStore& terms, TermId amount, TermId part) {
  if (amount == part) return true;
  return terms.op(amount) == Op::BvOr && std::ranges::count(terms.arguments(amount), part) > 0;
}

/// `unknown` has the value of the term `value`.
struct SolvedEquation {
  TermId unknown;
  TermId value;
};

/// What the operand at `position` must be for a binary sum or difference to equal `value`.
TermId operand_for(TermStore& terms, TermId term, size_t position, TermId value) {
  const TermId other = terms.argument(term, 1 - position);
  if (terms.op(term) == Op::BvAdd) return terms.make(Op::BvSub, {value, other});
  if (position == 0) return terms.make(Op::BvAdd, {value, other});
  return terms.make(Op::BvSub, {other, value});
}

/// Solves `term` = `value` for a variable that occurs once in `term`, by undoing negations, sums
/// and differences. From (bvadd x y) = 3 follows x = 3 - y. If that fails, the unknown is a subterm
/// that is no variable.
SolvedEquation solve_for_variable(TermStore& terms, TermId term, TermId value, int depth = 0) {
  constexpr int kDeepest = 4;
  if (depth == kDeepest) return {term, value};
  const Op op = terms.op(term);
  const Terms arguments = terms.arguments(term);
  if (op == Op::BvNeg || op == Op::BvNot)
    return solve_for_variable(terms, arguments[0], terms.make(op, {value}), depth + 1);
  if ((op != Op::BvAdd && op != Op::BvSub) || arguments.size() != 2) return {term, value};

  for (const size_t i : {0U, 1U}) {
    const TermId operand_value = operand_for(terms, term, i, value);
    const SolvedEquation solved = solve_for_variable(terms, arguments[i], operand_value, depth + 1);
    if (terms.op(solved.unknown) != Op::Variable) continue;
    const std::vector<TermId> others = variables_of(terms, arguments.subspan(1 - i, 1));
    if (std::ranges::count(others, solved.unknown) == 0) return solved;
  }
  return {term, value};
}

/// What `term` = 0 is solved for, and how. Any other value would have the same unknown.
SolvedEquation solve_for_zero(TermStore& terms, TermId term) {
  return solve_for_variable(terms, term, number_like(terms, term, 0));
}

}  // namespace

std::vector<TermId> amounts_in(const TermStore& terms, const Claim& claim) {
  std::vector<TermId> amounts;
  absl::flat_hash_set<TermId> seen;
  const auto add = [&](TermId amount) {
    if (!terms.is_ground(amount) && seen.insert(amount).second) amounts.push_back(amount);
  };
  for_each_subterm(terms, std::array{claim.lhs, claim.rhs}, [&](TermId term) {
    if (!is_shift(terms.op(term))) return;
    const TermId amount = terms.argument(term, 1);
    add(amount);
    if (terms.op(amount) == Op::BvOr) std::ranges::for_each(terms.arguments(amount), add);
  });
  return amounts;
}

int64_t least_large_amount(Sort sort) {
  return static_cast<int64_t>(std::bit_ceil(uint64_t{sort.width()}));
}

TermId is_small(TermStore& terms, TermId amount) {
  const TermId bound = number_like(terms, amount, least_large_amount(terms.sort(amount)));
  return terms.make(Op::BvUlt, {amount, bound});
}

Solvable solvability(TermStore& terms, TermId amount) {
  const auto [unknown, value] = solve_for_zero(terms, amount);
  if (terms.op(unknown) != Op::Variable) return Solvable::No;
  return terms.is_ground(value) ? Solvable::Alone : Solvable::WithOthers;
}

ShiftCase::ShiftCase(TermStore& terms, const Claim& claim)
    : terms_(&terms), claim_(claim), replacements_(claim.variables) {
  assert(!terms.is_quantified(counterexample_formula(terms, claim)));
}

Point ShiftCase::origin(Point point) const {
  assert(point.values.size() == claim_.variables.size());
  Assignment assignment{{}, point.open_results};
  for (size_t i = 0; i < point.values.size(); ++i)
    assignment.values.emplace(claim_.variables[i], point.values[i]);
  for (size_t i = 0; i < point.values.size(); ++i)
    point.values[i] = evaluate(*terms_, replacements_[i], assignment);
  return point;
}

/// The low bits of the variable that is solved for become the amount. So where `(bvneg x)` is
/// small, `(bvneg (bvand x #x07))` takes the place of `x`.
ShiftCase ShiftCase::where_small(TermId amount) const {
  TermStore& terms = *terms_;
  assert(solvability(terms, amount) != Solvable::No);
  const TermId mask = number_like(terms, amount, least_large_amount(terms.sort(amount)) - 1);
  const TermId variable = solve_for_zero(terms, amount).unknown;
  const TermId low_bits = terms.make(Op::BvAnd, {variable, mask});
  const TermId solution = solve_for_variable(terms, amount, low_bits).value;
  return replacing({{amount, low_bits}, {variable, solution}});
}

ShiftCase ShiftCase::where_large(TermId amount) const {
  ShiftCase result = replacing({}, amount);
  result.assume(terms_->make(Op::Not, {is_small(*terms_, amount)}));
  return result;
}

/// What follows from the equation is substituted, also for an unknown that is no variable. The
/// equation itself is assumed as it stands, since substitution would make it trivial.
ShiftCase ShiftCase::where_equal(TermId amount, int64_t number) const {
  const TermId constant = number_like(*terms_, amount, number);
  const auto [unknown, value] = solve_for_variable(*terms_, amount, constant);
  ShiftCase result = replacing({{amount, constant}, {unknown, value}});
  result.assume(terms_->make(Op::Equal, {amount, constant}));
  return result;
}

ShiftCase ShiftCase::within(const Piece& piece, TermId amount) const {
  TermStore& terms = *terms_;
  Images images{{amount, terms.constant(piece.value)}};
  for (const auto& [variable, mask, ones] : piece.fixed) {
    const TermId free_places = number_like(terms, variable, ~mask);
    TermId image = number_like(terms, variable, ones);
    if (!terms.value(free_places).bits().is_zero())
      image = terms.make(Op::BvOr, {terms.make(Op::BvAnd, {variable, free_places}), image});
    images.emplace(variable, image);
  }
  return replacing(std::move(images));
}

/// Replaces terms by their images, all at once, and carries out the shifts by `large_amount`.
ShiftCase ShiftCase::replacing(Images images, std::optional<TermId> large_amount) const {
  TermStore& terms = *terms_;
  const auto replace = [&](TermId root) {
    return fold(terms, root, images, [&](TermId term, Terms arguments) {
      if (arguments.empty()) return term;
      const bool shifts_all_out = large_amount && is_shift(terms.op(term)) &&
                                  is_at_least(terms, terms.argument(term, 1), *large_amount);
      if (shifts_all_out) return shift_out(terms, terms.op(term), arguments[0]);
      return terms.make(terms.head(term), arguments);
    });
  };
  ShiftCase result = *this;
  result.claim_.lhs = replace(claim_.lhs);
  result.claim_.rhs = replace(claim_.rhs);
  result.claim_.condition = replace(claim_.condition);
  for (TermId& replacement : result.replacements_) replacement = replace(replacement);
  return result;
}

void ShiftCase::assume(TermId formula) {
  claim_.condition = terms_->make(Op::And, {claim_.condition, formula});
}

}  // namespace rulesmith
