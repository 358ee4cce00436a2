#include "solver/formats/llvm/ir/term_reader.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <set>
#include <utility>

#include "solver/formats/llvm/ir/speller.h"

namespace rulesmith::llvm {
namespace {

Widths widths_of(const TermStore& terms, Terms operands) {
  Widths widths;
  for (const TermId operand : operands) widths.push_back(bits_in(terms.sort(operand)));
  return widths;
}

TermList all_as_bits(TermStore& terms, Terms operands) {
  TermList bits;
  for (const TermId operand : operands) bits.push_back(as_bits(terms, operand));
  return bits;
}

/// Two operands of one type in one sort. That is Bool if either is a Bool and no constant.
TermList in_one_sort(TermStore& terms, TermId first, TermId second) {
  const bool follows_second = terms.is_constant(first) ||
                              (!terms.is_constant(second) && terms.sort(second) == Sort::boolean());
  const Sort sort = terms.sort(follows_second ? second : first);
  return {converted(terms, first, sort), converted(terms, second, sort)};
}

TermId binary_term(TermStore& terms, Op op, Terms operands) {
  const TermList both = in_one_sort(terms, operands[0], operands[1]);
  if (terms.sort(both[0]) != Sort::boolean() || op == Op::Equal || op == Op::Distinct)
    return terms.make(op, both);
  if (op == Op::BvAnd) return terms.make(Op::And, both);
  if (op == Op::BvOr) return terms.make(Op::Or, both);
  if (op != Op::BvXor) return terms.make(op, all_as_bits(terms, operands));
  return both[1] == terms.constant(true) ? terms.make(Op::Not, {both[0]})
                                         : terms.make(Op::Xor, both);
}

TermId cast_term(TermStore& terms, Op op, uint32_t width, TermId operand) {
  if (op == Op::Extract) return terms.make({op, width - 1, 0}, {operand});
  const Sort sort = terms.sort(operand);
  if (sort != Sort::boolean()) return terms.make({op, width - sort.width()}, {operand});
  const TermId set = terms.constant(BitVector(width, op == Op::SignExtend ? -1 : 1));
  return terms.make(Op::Ite, {operand, set, terms.constant(BitVector(width, 0))});
}

TermId intrinsic_term(TermStore& terms, const Instruction& value, Terms operands) {
  if (value.has_form(Opcode::Form::IntrinsicWithFlag)) operands = operands.first(1);
  const TermList bits = all_as_bits(terms, operands);
  if (value.opcode->op) return terms.make(*value.opcode->op, bits);

  const uint32_t width = value.width;
  if (value.opcode->name == "fshl" && terms.is_constant(bits[2])) {
    const auto amount =
        terms.value(bits[2]).bits().as_unsigned().mod(width).to_unsigned<uint32_t>();
    if (bits[0] == bits[1]) return terms.make({Op::RotateLeft, amount}, {bits[0]});
    const TermId both = terms.make(Op::Concat, {bits[0], bits[1]});
    return terms.make({Op::Extract, 2 * width - 1 - amount, width - amount}, {both});
  }
  const OperationMeaning* meaning =
      OperationMeaning::find(*value.opcode, 0, width, widths_of(terms, bits));
  return meaning != nullptr ? meaning->value_on(terms, bits) : kNoTerm;
}

}  // namespace

TermId plain_term(TermStore& terms, const Instruction& value, Terms operands) {
  using Form = Opcode::Form;
  assert(operands.size() == value.operands.size());
  if (value.kind == Instruction::Kind::Number) {
    return value.width == 1 ? terms.constant(value.number.bit(0))
                            : terms.constant(BitVector(value.width, value.number));
  }
  if (value.kind != Instruction::Kind::Operation) return kNoTerm;

  switch (value.opcode->form) {
    case Form::Binary:
    case Form::Comparison:
    case Form::Overflow: return binary_term(terms, value.opcode->op.value(), operands);
    case Form::Select: {
      const TermId condition = converted(terms, operands[0], Sort::boolean());
      const TermList arms = in_one_sort(terms, operands[1], operands[2]);
      return terms.make(Op::Ite, {condition, arms[0], arms[1]});
    }
    case Form::Cast: return cast_term(terms, value.opcode->op.value(), value.width, operands[0]);
    case Form::Intrinsic:
    case Form::IntrinsicWithFlag: return intrinsic_term(terms, value, operands);
    case Form::Freeze:
    case Form::Attribute: return operands[0];
    case Form::Poison: break;
  }
  return kNoTerm;
}

TermReader::TermReader(TermStore& terms) : terms_(terms) {
  std::set<uint32_t> called;
  for (size_t id = 0; id < terms.size(); ++id) {
    const Operator head = terms.head(static_cast<TermId>(id));
    if (head.op == Op::Call) called.insert(head.indices[0]);
  }

  Speller speller(terms);
  for (const uint32_t number : called) {
    const Operator call(Op::Call, number);
    const Spelling& operation = speller.operation_of(call);
    if (operation.opcode == nullptr || operation.opcode->form == Opcode::Form::Poison) continue;
    const Function& function = terms.function(call);
    Terms parameters = function.parameters;
    if (terms.sort(parameters.front()) == Sort::integer()) parameters = parameters.subspan(1);
    callees_.push_back({call, operation.opcode, operation.flags, function.result.width(),
                        widths_of(terms, parameters)});
  }
}

TermId TermReader::term_of(const Body& body, Terms arguments, Sort sort) {
  assert(arguments.size() == body.parameters.size());
  std::vector<TermId> made(body.values.size(), kNoTerm);
  for (size_t i = 0; i < arguments.size(); ++i) made[body.parameters[i]] = arguments[i];

  for (ValueId id = 0; id < body.values.size(); ++id) {
    const Instruction& value = body.values[id];
    TermList operands;
    for (const ValueId operand : value.operands) operands.push_back(made[operand]);
    if (made[id] != kNoTerm || std::ranges::count(operands, kNoTerm) > 0) continue;
    made[id] = call_for(value, operands);
    if (made[id] == kNoTerm) made[id] = plain_term(terms_, value, operands);
  }
  return made[body.result] == kNoTerm ? kNoTerm : converted(terms_, made[body.result], sort);
}

/// The result is kNoTerm if no function fits.
TermId TermReader::call_for(const Instruction& value, Terms operands) {
  const auto rank = [](const Callee& callee) {
    return std::pair(std::popcount(callee.flags), callee.operands.size());
  };
  const Callee* best = nullptr;
  for (const Callee& callee : callees_) {
    if (callee.opcode != value.opcode || callee.width != value.width) continue;
    // A function may lack the last operand of an intrinsic with a flag.
    const bool fits = (callee.flags & ~value.flags) == 0 &&
                      callee.operands.size() <= operands.size() &&
                      callee.operands == widths_of(terms_, operands.first(callee.operands.size()));
    if (fits && (best == nullptr || rank(callee) > rank(*best))) best = &callee;
  }
  if (best == nullptr) return kNoTerm;

  TermList arguments = all_as_bits(terms_, operands.first(best->operands.size()));
  if (terms_.function(best->call).parameters.size() > arguments.size())
    arguments.insert(arguments.begin(), terms_.constant(Integer(value.width)));
  return terms_.make(best->call, arguments);
}

}  // namespace rulesmith::llvm
