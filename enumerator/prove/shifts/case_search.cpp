#include "enumerator/prove/shifts/case_search.h"

#include <algorithm>
#include <array>
#include <utility>

#include "solver/term/traversal.h"

// A case is split in the first of these ways that applies:
//
//   1. An amount that can be solved for a variable is small, or it is large. A small one leaves
//      that variable a few bits, and a large one removes its shifts. Where all variables are small,
//      the case is simulated.
//   2. An amount is small on a few pieces of the inputs, as (bvmul x x) is. Each piece is a case,
//      in which the amount and some bits of the variables are constant.
//   3. An amount has each of its small values in turn, as a condition.
//
// The last two make many cases, so a SAT search first gets about as many steps as those would take.

namespace rulesmith {
namespace {

constexpr uint64_t kStepsPerCase = 50;
constexpr uint64_t kStepsToRewrite = 300;
constexpr size_t kMostPieces = 80;
/// What it is worth to avoid a case. A value is dearer, since the amount's circuit stays in its
/// case.
constexpr uint64_t kStepsPerPiece = 100;
constexpr uint64_t kStepsPerValue = 4000;
/// The longest search in a case that cannot be split.
constexpr uint64_t kStepsPerLeaf = 100000;

bool multiplies_or_divides(const TermStore& terms, Equation sides) {
  using enum Op;
  constexpr std::array kOperators{BvMul, BvUdiv, BvUrem, BvSdiv, BvSrem, BvSmod};
  return any_subterm(terms, std::array{sides.lhs, sides.rhs}, [&](TermId term) {
    return !terms.is_ground(term) && std::ranges::count(kOperators, terms.op(term)) > 0;
  });
}

bool is_binary_product(const TermStore& terms, TermId term) {
  return terms.op(term) == Op::BvMul && terms.arguments(term).size() == 2;
}

}  // namespace

std::optional<Point> counterexample_from(Attempt& attempt, const ShiftCase& part, Point point) {
  try {
    point = part.origin(std::move(point));
  } catch (const Unevaluable&) {
    return std::nullopt;
  }
  if (attempt.evaluator().run(point) != ClaimEvaluator::Outcome::Refuted) return std::nullopt;
  return point;
}

CaseSearch::CaseSearch(Attempt& attempt, Rewriter& rewriter, Meter& meter)
    : attempt_(attempt),
      terms_(attempt.terms()),
      rewriter_(rewriter),
      meter_(meter),
      miter_(terms_, attempt.goal().variables, meter) {}

std::optional<Point> CaseSearch::run() {
  decide(ShiftCase(terms_, attempt_.goal()));
  return counterexample_;
}

void CaseSearch::decide(const ShiftCase& part) {
  if (counterexample_) return;
  meter_.tick(kStepsPerCase);
  const Claim& claim = part.claim();
  if (has_equal_normal_forms(claim) || miter_.violation(claim) == kZero) return;

  const std::vector<TermId> amounts = open_amounts(part);
  if (const TermId amount = best_solvable(amounts); amount != kNoTerm) {
    split_by_size(part, amount);
    return;
  }
  if (try_to_settle(part, 0) || has_equal_factors(claim)) return;
  if (!amounts.empty()) {
    split_into_pieces_or_values(part, amounts);
  } else if (!try_to_settle(part, kStepsPerLeaf)) {
    hard_cases_.push_back(part);
  }
}

void CaseSearch::split_by_size(const ShiftCase& part, TermId amount) {
  decide(part.where_small(amount));
  decide(part.where_large(amount));
}

/// Takes the amount with the fewest inputs among those that have pieces, or else among all.
void CaseSearch::split_into_pieces_or_values(const ShiftCase& part, Terms amounts) {
  std::vector<std::pair<size_t, TermId>> by_inputs;
  for (const TermId amount : amounts) by_inputs.emplace_back(miter_.input_count(amount), amount);
  std::ranges::stable_sort(by_inputs, {}, &std::pair<size_t, TermId>::first);

  for (const auto& [inputs, amount] : by_inputs) {
    const TermId where = terms_.make(Op::And, {part.claim().condition, is_small(terms_, amount)});
    const std::optional<std::vector<Piece>> pieces = miter_.pieces(where, amount, kMostPieces);
    if (!pieces) continue;
    if (try_to_settle(part, pieces->size() * kStepsPerPiece)) return;
    for (const Piece& piece : *pieces) decide(part.within(piece, amount));
    decide(part.where_large(amount));
    return;
  }

  const TermId amount = by_inputs.front().second;
  const int64_t values = least_large_amount(terms_.sort(amount));
  if (try_to_settle(part, static_cast<uint64_t>(values) * kStepsPerValue)) return;
  for (int64_t value = 0; value < values; ++value) decide(part.where_equal(amount, value));
  decide(part.where_large(amount));
}

/// The amounts whose circuits do not yet show how far they shift.
std::vector<TermId> CaseSearch::open_amounts(const ShiftCase& part) {
  std::vector<TermId> amounts = amounts_in(terms_, part.claim());
  meter_.tick(amounts.size());
  std::erase_if(amounts, [&](TermId amount) {
    return smallness(amount) == kZero ||
           std::ranges::all_of(miter_.bits(amount), &Bit::is_constant);
  });
  return amounts;
}

Bit CaseSearch::smallness(TermId amount) { return miter_.bits(is_small(terms_, amount)).front(); }

/// The first amount that may be large and has a variable to itself, or else the first that may be
/// large and is solvable. kNoTerm if there is none.
TermId CaseSearch::best_solvable(Terms amounts) {
  TermId best = kNoTerm;
  Solvable best_kind = Solvable::No;
  for (const TermId amount : amounts) {
    const Solvable kind = smallness(amount) == kOne ? Solvable::No : solvability(terms_, amount);
    if (kind <= best_kind) continue;
    best = amount;
    best_kind = kind;
  }
  return best;
}

/// Rewriting costs more than a linear circuit does, so it is tried only on products and divisions.
bool CaseSearch::has_equal_normal_forms(const Claim& claim) {
  if (!multiplies_or_divides(terms_, claim.sides())) return false;
  meter_.tick(kStepsToRewrite);
  return rewriter_.rewrite(claim.lhs) == rewriter_.rewrite(claim.rhs);
}

/// Whether the sides are products with a common factor, and their other factors are equal. A search
/// through both multipliers would hardly find that out.
bool CaseSearch::has_equal_factors(const Claim& claim) {
  if (!is_binary_product(terms_, claim.lhs) || !is_binary_product(terms_, claim.rhs)) return false;
  const Terms left = terms_.arguments(claim.lhs);
  const Terms right = terms_.arguments(claim.rhs);
  for (const size_t i : {0U, 1U}) {
    for (const size_t j : {0U, 1U}) {
      if (miter_.bits(left[i]) != miter_.bits(right[j])) continue;
      const Claim factors{claim.variables, claim.condition, left[1 - i], right[1 - j]};
      return miter_.solve(miter_.violation(factors), kStepsPerLeaf / 4) == Answer::Unsat;
    }
  }
  return false;
}

/// Returns whether `part` was proved or refuted. With no steps, it can still be simulated.
bool CaseSearch::try_to_settle(const ShiftCase& part, uint64_t most_steps) {
  const Answer answer = miter_.solve(miter_.violation(part.claim()), most_steps);
  if (answer != Answer::Sat) return answer == Answer::Unsat;
  counterexample_ = counterexample_from(attempt_, part, {miter_.model(), seeded_open_results(0)});
  return counterexample_.has_value();
}

}  // namespace rulesmith
