// The steps of `std` for associative operators other than sums and products. Nested applications
// become one list of operands, which is sorted if the operator is commutative. Equal operands and
// constants are then neighbours, so one pass over the list finds them.

#include <algorithm>
#include <array>
#include <cassert>

#include "solver/eval/evaluator.h"
#include "solver/rewriter/std/steps.h"

namespace rulesmith::std_steps {
namespace {

/// The complement that goes with `op`, which is an operator on sets of some kind.
Op complement_for(Op op) {
  const Theory theory = info(op).theory;
  if (theory == Theory::Core) return Op::Not;
  if (theory == Theory::BitVec) return Op::BvNot;
  assert(theory == Theory::Regexes);
  return Op::ReComp;
}

/// Folds neighbouring constants into one, and drops the neutral ones.
void merge_constants(Normaliser& normaliser, Op op, TermList& operands) {
  TermStore& terms = normaliser.terms();
  size_t kept = 0;
  for (TermId operand : operands) {
    if (kept > 0 && terms.is_constant(operand) && terms.is_constant(operands[kept - 1])) {
      --kept;
      const std::array values{terms.value(operands[kept]), terms.value(operand)};
      operand = terms.constant(apply_operator(op, values));
    }
    if (normaliser.is(operand, info(op).neutral)) continue;
    operands[kept] = operand;
    ++kept;
  }
  operands.resize(kept);
}

/// Drops each pair of equal neighbours.
void cancel_pairs(TermList& operands) {
  size_t kept = 0;
  for (const TermId operand : operands) {
    if (kept > 0 && operands[kept - 1] == operand) {
      --kept;
    } else {
      operands[kept] = operand;
      ++kept;
    }
  }
  operands.resize(kept);
}

bool has_complementary_pair(const Normaliser& normaliser, Op op, const TermList& sorted) {
  const TermStore& terms = normaliser.terms();
  const Op complement = complement_for(op);
  const auto precedes = [&](TermId a, TermId b) { return normaliser.precedes(a, b); };
  return std::ranges::any_of(sorted, [&](TermId operand) {
    return terms.op(operand) == complement &&
           std::ranges::binary_search(sorted, terms.argument(operand, 0), precedes);
  });
}

/// `op` on any number of operands, exactly as they are.
TermId join(TermStore& terms, Op op, Sort sort, const TermList& operands) {
  if (operands.empty()) return terms.element(info(op).neutral, sort);
  return operands.size() == 1 ? operands.front() : terms.make(op, operands);
}

/// A complement is an exclusive or with all ones. Written so, x and its complement cancel.
Rewritten exclusive_or(Normaliser& normaliser, Op op, Terms arguments) {
  TermStore& terms = normaliser.terms();
  const Sort sort = terms.sort(arguments.front());
  const Op complement = complement_for(op);

  TermList operands;
  bool has_odd_complements = false;
  for (const TermId argument : arguments) {
    const bool is_complement = terms.op(argument) == complement;
    has_odd_complements ^= is_complement;
    normaliser.flatten(op, is_complement ? terms.argument(argument, 0) : argument, operands);
  }
  if (has_odd_complements) {
    operands.push_back(terms.element(op == Op::Xor ? Element::True : Element::Ones, sort));
  }
  normaliser.sort(operands);
  cancel_pairs(operands);
  merge_constants(normaliser, op, operands);

  // Of a constant and its complement, the one that may stay has its lowest bit clear.
  const bool has_odd_constant =
      operands.size() >= 2 && terms.is_constant(operands.front()) &&
      (op == Op::Xor || terms.value(operands.front()).bits().as_unsigned().bit(0));

  // match:  an exclusive or, as in (xor q (xor (not p) (not q)) r)
  // result: its operands flattened and sorted, with pairs cancelled and constants folded: (xor p r)
  if (!has_odd_constant) return {Rewrite::XorOperands, join(terms, op, sort, operands)};

  // match:  an exclusive or with a complement or an odd constant left over, as in (xor (not p) q)
  // result: the complement of one without it, (not (xor p q))
  operands.front() = normaliser.make(complement, {operands.front()});
  merge_constants(normaliser, op, operands);
  const TermId inner = join(terms, op, sort, operands);
  return {Rewrite::XorLiftComplement, normaliser.make(complement, {inner})};
}

}  // namespace

Rewritten associative(Normaliser& normaliser, Op op, Terms arguments) {
  const OpInfo& row = info(op);
  assert(row.is(kAssociative));
  if (op == Op::Xor || op == Op::BvXor) return exclusive_or(normaliser, op, arguments);

  TermStore& terms = normaliser.terms();
  const Sort sort = terms.sort(arguments.front());
  TermList operands;
  for (const TermId argument : arguments) normaliser.flatten(op, argument, operands);
  if (row.is(kACI)) {
    normaliser.sort(operands);
    operands.erase(std::unique(operands.begin(), operands.end()), operands.end());

    // match:  an operand beside its complement, as in (and p (not p) ...)
    // result: the absorbing element, false
    if (row.theory != Theory::Sets && has_complementary_pair(normaliser, op, operands)) {
      return {Rewrite::ComplementaryOperands, terms.element(row.absorbing, sort)};
    }
  }
  merge_constants(normaliser, op, operands);

  // match:  the absorbing element as an operand, as in (and false ...)
  // result: that element
  for (const TermId operand : operands) {
    if (normaliser.is(operand, row.absorbing)) return {Rewrite::AbsorbingOperand, operand};
  }

  // match:  any other application, as in (and q true (and p q))
  // result: its operands flattened, with constants folded and neutral ones dropped. If the operator
  //         is commutative and idempotent, they are sorted and none is repeated: (and p q)
  return {Rewrite::TidyOperands, join(terms, op, sort, operands)};
}

}  // namespace rulesmith::std_steps
