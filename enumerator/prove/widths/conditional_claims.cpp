#include <cassert>

#include <absl/container/flat_hash_map.h>

#include "enumerator/prove/widths/every_width.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Proves a claim with a condition at every width, by turning it into one equation.
//
// The width itself becomes a new variable, and each shift is told what it gives from that amount
// on. If the variable is the width, this changes no value. So a proof for all values of the
// variable is a proof of the claim.

namespace rulesmith {
namespace {

/// `shift` as an `ite` that gives only fill bits if its amount is not below `width`.
TermId with_overshift_case(TermStore& terms, TermId shift, TermId width) {
  const Sort sort = terms.sort(shift);
  const TermId zero = terms.element(Element::Zero, sort);
  TermId fill = zero;
  if (terms.op(shift) == Op::BvAshr) {
    const TermId is_negative = terms.make(Op::BvSlt, {terms.argument(shift, 0), zero});
    fill = terms.make(Op::Ite, {is_negative, terms.element(Element::Ones, sort), zero});
  }
  const TermId is_in_range = terms.make(Op::BvUlt, {terms.argument(shift, 1), width});
  return terms.make(Op::Ite, {is_in_range, shift, fill});
}

/// `term` in the form that the automaton reads: no `and` or `or` has more than two operands. Unless
/// `width` is kNoTerm, each shift has its overshift case.
TermId for_automaton(TermStore& terms, TermId term, TermId width) {
  absl::flat_hash_map<TermId, TermId> images;
  return fold(terms, term, images, [&](TermId part, Terms arguments) {
    const Op op = terms.op(part);
    if (arguments.empty()) return part;
    if ((op == Op::And || op == Op::Or) && arguments.size() > 2)
      return split_into_binary(op, arguments, terms.maker());
    const TermId made = terms.make(terms.head(part), arguments);
    const bool is_shift = op == Op::BvShl || op == Op::BvLshr || op == Op::BvAshr;
    return is_shift && width != kNoTerm ? with_overshift_case(terms, made, width) : made;
  });
}

}  // namespace

bool holds_at_every_width(TermStore& terms, const Claim& claim) {
  // The sides may be equal without the condition, which may have operators that are in the way.
  if (holds_at_every_width(terms, claim.sides())) return true;
  if (is_unconditional(terms, claim)) return false;

  const std::vector<uint32_t> widths = widths_in(terms, as_equation(terms, claim));
  assert(widths.size() == 1);
  TermId width = terms.variable("width", Sort::bit_vector(widths.front()));
  const TermId condition = replace_width_literals(terms, claim.condition, width);
  // The cases of shifts enlarge the automaton, and help only if the condition speaks of the width.
  if (condition == claim.condition) width = kNoTerm;

  const auto [lhs, rhs] = as_equation(terms, make_claim(terms, claim.sides(), condition));
  const TermId left = for_automaton(terms, lhs, width);
  const TermId right = for_automaton(terms, rhs, width);
  return holds_by_automaton(terms, {left, right});
}

}  // namespace rulesmith
