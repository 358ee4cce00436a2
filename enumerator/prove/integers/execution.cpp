#include "enumerator/prove/integers/execution.h"

#include <array>
#include <cstdlib>

// The meaning of each operator, as cases of a Region.

namespace rulesmith::orthants {
namespace {

Number from_truth(bool truth) { return truth ? 1 : 0; }

}  // namespace

SymbolicProgram Execution::compile(TermStore& terms, const Claim& claim) {
  using enum Op;
  constexpr std::array kOperators{Neg, Sub, Add, Mul, Div, Mod, Abs, Le, Lt, Ge, Gt};
  return {terms, claim, kOperators, std::array{Sort::integer()}};
}

CaseState Execution::step(Choices& choices) {
  region_.decide_by(choices);
  if (values_.size() < program_->instructions.size()) {
    execute_next();
  } else if (!region_.revisit_facts()) {
    return CaseState::Open;
  }
  return region_.is_closed() ? CaseState::Closed : CaseState::Running;
}

void Execution::execute_next() {
  const size_t place = values_.size();
  const SymbolicProgram::Instruction& instruction = program_->instructions[place];
  for (const size_t argument : instruction.arguments) region_.expand(values_[argument]);
  values_.push_back(instruction.arguments.empty() ? leaf(instruction.term) : apply(instruction));
  if (program_->rules_out(place, !values_.back().is_zero())) region_.close();
}

Number Execution::leaf(TermId term) {
  const TermStore& terms = program_->terms;
  const bool is_formula = terms.sort(term) == Sort::boolean();
  if (!terms.is_constant(term)) return is_formula ? from_truth(region_.choose()) : any_integer();
  return is_formula ? from_truth(terms.value(term).boolean()) : terms.value(term).integer();
}

Number Execution::apply(const SymbolicProgram::Instruction& instruction) {
  const auto value = [&](size_t i) -> const Number& { return values_[instruction.arguments[i]]; };
  const auto truth = [&](size_t i) { return !value(i).is_zero(); };
  const Op op = program_->terms.op(instruction.term);
  switch (op) {
    case Op::Not: return from_truth(!truth(0));
    case Op::Implies: return from_truth(!truth(0) || truth(1));
    case Op::And: return from_truth(truth(0) && truth(1));
    case Op::Or: return from_truth(truth(0) || truth(1));
    case Op::Xor: return from_truth(truth(0) != truth(1));
    case Op::Equal: return from_truth(region_.is_equal(value(0), value(1)));
    case Op::Distinct: return from_truth(!region_.is_equal(value(0), value(1)));
    case Op::Ite: return value(truth(0) ? 1 : 2);

    case Op::Neg: return value(0).times(-1);
    case Op::Sub: return value(0) - value(1);
    case Op::Add: return value(0) + value(1);
    case Op::Mul: return value(0) * value(1);
    case Op::Div:
    case Op::Mod: return divide(op, value(0), instruction.arguments[1]);
    case Op::Abs: return value(0).times(region_.is_less(value(0), 0) ? -1 : 1);
    case Op::Le: return from_truth(!region_.is_less(value(1), value(0)));
    case Op::Lt: return from_truth(region_.is_less(value(0), value(1)));
    case Op::Ge: return from_truth(!region_.is_less(value(0), value(1)));
    case Op::Gt: return from_truth(region_.is_less(value(1), value(0)));
    default: std::abort();  // `compile` leaves no other operator.
  }
}

Number Execution::any_integer() {
  const Number natural = region_.natural();
  return region_.choose() ? Number(natural.complement()) : natural;
}

/// `div` or `mod` by the value at `divisor_place`.
Number Execution::divide(Op op, const Number& dividend, size_t divisor_place) {
  if (region_.is_equal(values_[divisor_place], 0)) return at_zero_divisor(op, dividend);
  bool is_negated = false;
  Number result = quotient(dividend, divisor_place, is_negated);
  if (is_negated) result = result.times(-1);
  return op == Op::Div ? result : dividend - result * values_[divisor_place];
}

/// The quotient by the magnitude of the value at `divisor_place`, which is not zero. Flips
/// `is_negated` if that value is negative. A product divides by one factor after the other, since
/// its polynomial no longer shows them.
Number Execution::quotient(const Number& dividend, size_t divisor_place, bool& is_negated) {
  const auto& [term, arguments] = program_->instructions[divisor_place];
  if (program_->terms.op(term) == Op::Mul) {
    const Number by_first = quotient(dividend, arguments[0], is_negated);
    return quotient(by_first, arguments[1], is_negated);
  }
  const bool is_negative = region_.is_less(values_[divisor_place], 0);
  is_negated = is_negated != is_negative;
  return region_.quotient(dividend, values_[divisor_place].times(is_negative ? -1 : 1));
}

Number Execution::at_zero_divisor(Op op, const Number& dividend) {
  for (const ZeroQuotient& earlier : zero_quotients_) {
    if (earlier.op == op && region_.is_equal(earlier.dividend, dividend)) return earlier.value;
  }
  zero_quotients_.push_back({op, dividend, any_integer()});
  return zero_quotients_.back().value;
}

}  // namespace rulesmith::orthants
