#include "enumerator/improve/workload/literals.h"

#include <initializer_list>

#include "solver/term/traversal.h"

namespace rulesmith::improve {
namespace {

void add_folds_of_one(TermStore& terms, TermId operand, std::vector<TermId>& folds) {
  const Sort sort = terms.sort(operand);
  if (sort == Sort::string()) {
    folds.push_back(terms.make(Op::StrLen, {operand}));
    return;
  }
  if (sort.is(SortKind::Float)) folds.push_back(terms.make(Op::FpNeg, {operand}));
  if (sort.is(SortKind::Float) || sort == Sort::rounding_mode()) return;
  const bool is_bits = sort.is(SortKind::BitVec);
  folds.push_back(terms.make(is_bits ? Op::BvNeg : Op::Neg, {operand}));
  if (sort == Sort::real()) return;
  const TermId one = terms.element(Element::One, sort);
  folds.push_back(terms.make(is_bits ? Op::BvAdd : Op::Add, {operand, one}));
  folds.push_back(terms.make(is_bits ? Op::BvSub : Op::Sub, {operand, one}));
  if (is_bits) folds.push_back(terms.make(Op::BvNot, {operand}));
}

void add_folds_of_two(TermStore& terms, TermId first, TermId second, std::vector<TermId>& folds) {
  const auto add = [&](std::initializer_list<Op> operators) {
    for (const Op op : operators) {
      folds.push_back(terms.make(op, {first, second}));
      if (!info(op).is(kCommutative)) folds.push_back(terms.make(op, {second, first}));
    }
  };
  const Sort sort = terms.sort(first);
  if (sort == Sort::string()) add({Op::StrConcat});
  if (sort.is_numeric()) add({Op::Add, Op::Sub, Op::Mul});
  if (sort.is(SortKind::BitVec))
    add({Op::BvAdd, Op::BvSub, Op::BvAnd, Op::BvOr, Op::BvXor, Op::BvMul, Op::BvShl, Op::BvLshr});
}

}  // namespace

std::vector<TermId> literals_of(const TermStore& terms, TermId term) {
  std::vector<TermId> literals;
  for_each_subterm(terms, term, [&](TermId part) {
    if (terms.is_constant(part) && terms.sort(part) != Sort::boolean()) literals.push_back(part);
  });
  return literals;
}

bool is_special(const TermStore& terms, TermId literal) {
  const Value& value = terms.value(literal);
  const Sort sort = terms.sort(literal);
  if (sort == Sort::boolean() || sort == Sort::rounding_mode()) return true;
  if (sort.is(SortKind::Float)) {
    const Float& number = value.floating();
    const Float one = Float::rounded(sort.format(), RoundingMode::NearestEven, 1);
    return !number.is_finite() || number.is_zero() || number.with_sign(false) == one;
  }
  if (sort == Sort::string()) return value.string().empty();
  return value == Value::of_number(sort, Integer(0)) ||
         value == Value::of_number(sort, Integer(1)) ||
         value == Value::of_number(sort, Integer(-1));
}

std::vector<TermId> folds_of(TermStore& terms, Terms operands) {
  std::vector<TermId> folds;
  for (size_t i = 0; i < operands.size(); ++i) {
    for (size_t j = i + 1; j < operands.size(); ++j) {
      if (terms.sort(operands[i]) == terms.sort(operands[j]))
        add_folds_of_two(terms, operands[i], operands[j], folds);
    }
  }
  for (const TermId operand : operands) add_folds_of_one(terms, operand, folds);
  return folds;
}

}  // namespace rulesmith::improve
