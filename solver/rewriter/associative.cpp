#include <algorithm>

#include "solver/eval/evaluator.h"
#include "solver/rewriter/normaliser.h"

namespace rulesmith::normal_form {
namespace {

Op complement_in(Op op) {
  switch (info(op).theory) {
    case Theory::Core: return Op::Not;
    case Theory::BitVec: return Op::BvNot;
    default: return Op::ReComp;
  }
}

/// Folds neighbouring constants into one, and drops the neutral ones.
void merge_constants(Normaliser& normaliser, Op op, TermList& operands) {
  TermStore& terms = normaliser.terms();
  size_t kept = 0;
  for (TermId operand : operands) {
    if (kept > 0 && terms.is_constant(operand) && terms.is_constant(operands[kept - 1])) {
      operand = terms.constant(
          apply_operator(op, std::array{terms.value(operands[--kept]), terms.value(operand)}));
    }
    if (!normaliser.is(operand, info(op).neutral)) operands[kept++] = operand;
  }
  operands.resize(kept);
}

/// x xor x is zero. The operands are sorted.
void cancel_pairs(TermList& operands) {
  size_t kept = 0;
  for (const TermId operand : operands) {
    if (kept > 0 && operands[kept - 1] == operand) {
      --kept;
    } else {
      operands[kept++] = operand;
    }
  }
  operands.resize(kept);
}

bool has_complementary_pair(const Normaliser& normaliser, Op op, const TermList& sorted) {
  const TermStore& terms = normaliser.terms();
  return std::ranges::any_of(sorted, [&](TermId operand) {
    return terms.op(operand) == complement_in(op) &&
           std::ranges::binary_search(sorted, terms.argument(operand, 0), [&](TermId a, TermId b) {
             return normaliser.precedes(a, b);
           });
  });
}

TermId join(Normaliser& normaliser, Op op, Sort sort, const TermList& operands) {
  if (operands.empty()) return normaliser.element(info(op).neutral, sort);
  return operands.size() == 1 ? operands.front() : normaliser.terms().make(op, operands);
}

/// Complements move out of an exclusive or, so that x and its complement cancel.
TermId exclusive_or(Normaliser& normaliser, Op op, Terms arguments) {
  const TermStore& terms = normaliser.terms();
  const Sort sort = terms.sort(arguments.front());
  TermList operands;
  bool complemented = false;
  for (const TermId argument : arguments) {
    const bool peeled = terms.op(argument) == complement_in(op);
    complemented ^= peeled;
    normaliser.flatten(op, peeled ? terms.argument(argument, 0) : argument, operands);
  }
  const Element all = op == Op::Xor ? Element::True : Element::Ones;
  if (complemented) operands.push_back(normaliser.element(all, sort));
  normaliser.sort(operands);
  cancel_pairs(operands);
  merge_constants(normaliser, op, operands);
  if (operands.size() < 2 || !terms.is_constant(operands.front())) {
    return join(normaliser, op, sort, operands);
  }
  // Of a constant and its complement, the one that is kept has its lowest bit clear.
  if (op == Op::BvXor && !terms.value(operands.front()).bits().as_unsigned().bit(0)) {
    return join(normaliser, op, sort, operands);
  }
  operands.front() = normaliser.make(complement_in(op), {operands.front()});
  merge_constants(normaliser, op, operands);
  return normaliser.make(complement_in(op), {join(normaliser, op, sort, operands)});
}

}  // namespace

TermId associative(Normaliser& normaliser, Op op, Terms arguments) {
  if (op == Op::Xor || op == Op::BvXor) return exclusive_or(normaliser, op, arguments);
  const OpInfo& row = info(op);
  const Sort sort = normaliser.terms().sort(arguments.front());
  TermList operands;
  for (const TermId argument : arguments) normaliser.flatten(op, argument, operands);
  if (row.is(kACI)) {
    normaliser.sort(operands);
    operands.erase(std::unique(operands.begin(), operands.end()), operands.end());
    if (has_complementary_pair(normaliser, op, operands)) {
      return normaliser.element(row.absorbing, sort);
    }
  }
  merge_constants(normaliser, op, operands);
  for (const TermId operand : operands) {
    if (normaliser.is(operand, row.absorbing)) return operand;
  }
  return join(normaliser, op, sort, operands);
}

}  // namespace rulesmith::normal_form
