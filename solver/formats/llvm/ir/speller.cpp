#include "solver/formats/llvm/ir/speller.h"

#include <algorithm>
#include <cassert>
#include <string_view>

#include <absl/container/flat_hash_set.h>
#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include "solver/eval/instantiate.h"
#include "solver/formats/llvm/instruction_writer.h"
#include "solver/formats/llvm/ir/operation_meaning.h"
#include "solver/formats/semantics/grammar_definitions.h"
#include "solver/formats/semantics/lowering.h"
#include "solver/term/derived.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith::llvm {
namespace {

Spelling same_as(TermId other) { return {.operands = {other}}; }

bool is_integer(Sort sort) { return bits_in(sort) > 0 && bits_in(sort) <= kWidestInteger; }

void require_integer(Sort sort) {
  if (!is_integer(sort)) throw Unsupported("the sort " + sort.name());
}

/// The instruction that `op` is, on at most its usual number of operands. Null if there is none.
const Opcode* opcode_for(Op op) {
  if (op == Op::And) op = Op::BvAnd;
  if (op == Op::Or) op = Op::BvOr;
  if (op == Op::Xor) op = Op::BvXor;
  if (op == Op::BvComp) op = Op::Equal;
  if (op == Op::BvIte) op = Op::Ite;
  const auto found = std::ranges::find(all_opcodes(), std::optional(op), &Opcode::op);
  return found == all_opcodes().end() ? nullptr : &*found;
}

/// The opcode and flags in the name of a function that `with_definitions` wrote, such as
/// `zext.nneg.to16.8`. The opcode is null if the name is of another kind.
Spelling operation_named(std::string_view name) {
  Spelling operation;
  std::vector<std::string> words;
  for (const std::string& word : std::vector<std::string>(absl::StrSplit(std::string(name), '.'))) {
    const size_t digits = word.starts_with("to") ? 2 : 0;
    const bool is_width = word.find_first_not_of("0123456789", digits) == std::string::npos;
    if (const std::optional<Flags> flag = flag_named(word)) {
      operation.flags |= *flag;
    } else if (!is_width) {
      words.push_back(word);
    }
  }
  operation.opcode = find_opcode(absl::StrJoin(words, "."));
  return operation;
}

size_t operand_count_of(const Opcode& intrinsic) {
  if (intrinsic.name.starts_with("fsh")) return 3;
  const bool is_unary = intrinsic.form == Opcode::Form::IntrinsicWithFlag ||
                        intrinsic.name == "bswap" || intrinsic.name == "bitreverse";
  return is_unary ? 1 : 2;
}

}  // namespace

Spelling Speller::spell(TermId term) {
  const Operator head = terms_.head(term);
  const Terms arguments = terms_.arguments(term);
  assert(head.op != Op::Constant && head.op != Op::Variable);
  require_integer(terms_.sort(term));
  if (head.op == Op::Call) return spell_call(term);
  if (head.op == Op::Foreign) throw Unsupported("a term of another program");
  for (const TermId argument : arguments) require_integer(terms_.sort(argument));

  if (std::optional<Spelling> intrinsic = spell_intrinsic(term)) return std::move(*intrinsic);
  if (std::optional<Spelling> shift = spell_funnel_shift(term)) return std::move(*shift);
  const Opcode* opcode = opcode_for(head.op);
  const bool is_variadic = info(head.op).arity != Arity::Fixed && arguments.size() != 2;
  const bool is_slice = head.op == Op::Extract && head.indices[1] > 0;
  if (opcode == nullptr || is_variadic || is_slice) return same_as(in_other_operators(term));

  // Casts to the same width, and conversions between a Bool and its bit, do nothing.
  const TermId first = arguments.front();
  if (opcode->form == Opcode::Form::Cast && terms_.sort(first) == terms_.sort(term))
    return same_as(first);
  const bool may_convert = (head.op == Op::Ite || head.op == Op::Equal) &&
                           terms_.sort(arguments.back()) == Sort::bit_vector(1);
  if (may_convert && terms_.is_constant(arguments.back()) &&
      converted(terms_, term, terms_.sort(first)) == first)
    return same_as(first);
  return {.opcode = opcode, .operands = {arguments.begin(), arguments.end()}};
}

Spelling Speller::spell_call(TermId term) {
  const Operator call = terms_.head(term);
  const Terms arguments = terms_.arguments(term);
  const Function& function = terms_.function(call);
  Spelling spelling = operation_of(call);
  if (spelling.opcode == nullptr) {
    // The body of a partial operator does not say where it is undefined.
    if (function.body == kNoTerm || partial_functions_of(terms_, call))
      throw Unsupported("the function " + function.name);
    return same_as(substitute(terms_, function.body, function.parameters, arguments));
  }

  for (const TermId argument : arguments) {
    if (terms_.sort(argument) != Sort::integer()) spelling.operands.push_back(argument);
  }
  const Opcode::Form form = spelling.opcode->form;
  if (form == Opcode::Form::IntrinsicWithFlag && arguments.size() == 2 &&
      !terms_.is_constant(arguments[1]))
    throw Unsupported(fmt::format("{} with a flag that is not a literal", function.name));
  const std::string_view name = spelling.opcode->name;
  if ((name == "ucmp" || name == "scmp") && function.result.width() == 1)
    throw Unsupported(fmt::format("{} with a result of one bit", name));
  if (form != Opcode::Form::Cast || terms_.sort(arguments.back()) != function.result)
    return spelling;

  // LLVM has no cast to the same width. The flags of such a `trunc` always hold, but `nneg` does
  // not.
  if (name == "zext" && spelling.flags != 0) throw Unsupported("zext.nneg to the same width");
  return same_as(arguments.back());
}

const Spelling& Speller::operation_of(Operator call) {
  const auto [entry, is_new] = operations_.try_emplace(call.indices[0]);
  if (!is_new) return entry->second;
  const Function& function = terms_.function(call);
  const Spelling named = operation_named(function.name);
  const bool is_written = named.opcode != nullptr && named.opcode->form != Opcode::Form::Freeze &&
                          named.opcode->form != Opcode::Form::Attribute;
  if (is_written && has_body_of(function, named)) entry->second = named;
  return entry->second;
}

/// A user's own function may have the name of an instruction and another meaning.
bool Speller::has_body_of(const Function& function, const Spelling& operation) {
  if (function.body == kNoTerm || !function.result.is(SortKind::BitVec)) return false;
  TermList operands;
  Widths widths;
  for (const TermId parameter : function.parameters) {
    const Sort sort = terms_.sort(parameter);
    if (sort == Sort::integer() && parameter == function.parameters.front()) continue;
    if (!sort.is(SortKind::BitVec)) return false;
    operands.push_back(parameter);
    widths.push_back(sort.width());
  }
  const OperationMeaning* meaning =
      OperationMeaning::find(*operation.opcode, operation.flags, function.result.width(), widths);
  if (meaning == nullptr) return false;

  absl::flat_hash_map<TermId, TermId> images;
  const TermId folded = fold(terms_, function.inlined_body, images, [&](TermId part, Terms parts) {
    return parts.empty() ? part : make_folded(terms_, terms_.head(part), parts);
  });
  return meaning->value_on(terms_, operands) == folded;
}

std::optional<Spelling> Speller::spell_intrinsic(TermId term) {
  // These are the roots of the definitions in llvm.sem.
  const Op root = terms_.op(term);
  if (root != Op::Ite && root != Op::BvOr && root != Op::Concat && root != Op::BvPopcount)
    return std::nullopt;
  const TermId first = terms_.argument(term, 0);
  const uint32_t width = terms_.sort(term).width();
  if (width == 0 || terms_.arguments(first).empty()) return std::nullopt;

  // Only ucmp and scmp have operands of another width than their result, and those are compared.
  const uint32_t operand_width =
      root == Op::Ite ? terms_.sort(terms_.argument(first, 0)).width() : width;
  if (operand_width == 0) return std::nullopt;
  for (const Opcode& opcode : all_opcodes()) {
    if (!opcode.is_intrinsic() || opcode.op) continue;
    // InstCombine leaves no other intrinsic on one bit, and some are not valid there.
    if (width == 1 && opcode.name != "abs") continue;
    const OperationMeaning* meaning =
        OperationMeaning::find(opcode, 0, width, Widths(operand_count_of(opcode), operand_width));
    if (meaning == nullptr) continue;
    if (std::optional<TermList> operands = meaning->operands_in(terms_, term))
      return Spelling{.opcode = &opcode, .operands = std::move(*operands)};
  }
  return std::nullopt;
}

/// A rotation, or a word from the middle of two.
std::optional<Spelling> Speller::spell_funnel_shift(TermId term) {
  const Operator head = terms_.head(term);
  const uint32_t width = terms_.sort(term).width();
  if (terms_.arguments(term).size() != 1 || width > kWidestIntrinsic) return std::nullopt;
  const TermId operand = terms_.argument(term, 0);
  const auto shift = [&](TermId high, TermId low, uint32_t amount) {
    const TermId count = terms_.constant(BitVector(width, amount % width));
    return Spelling{.opcode = find_opcode("fshl"), .operands = {high, low, count}};
  };

  if (head.op == Op::RotateLeft) return shift(operand, operand, head.indices[0]);
  if (head.op == Op::RotateRight) return shift(operand, operand, width - head.indices[0] % width);
  if (head.op != Op::Extract || terms_.op(operand) != Op::Concat) return std::nullopt;
  const Terms halves = terms_.arguments(operand);
  const uint32_t lowest = head.indices[1];
  const auto is_word = [&](TermId half) { return terms_.sort(half).width() == width; };
  if (halves.size() != 2 || !std::ranges::all_of(halves, is_word) || lowest % width == 0)
    return std::nullopt;
  return shift(halves[0], halves[1], width - lowest);
}

/// An equal term, for one whose operator is no instruction.
TermId Speller::in_other_operators(TermId term) {
  const Operator head = terms_.head(term);
  const Terms arguments = terms_.arguments(term);
  const Sort sort = terms_.sort(term);
  if (head.op == Op::Not) return terms_.make(Op::Xor, {arguments[0], terms_.constant(true)});
  if (head.op == Op::BvNot)
    return terms_.make(Op::BvXor, {arguments[0], terms_.element(Element::Ones, sort)});
  if (head.op == Op::BvNeg)
    return terms_.make(Op::BvSub, {terms_.element(Element::Zero, sort), arguments[0]});
  if (head.op == Op::BvSmod) return signed_modulus(arguments[0], arguments[1]);
  if (arguments.size() == 1 && info(head.op).arity == Arity::LeftAssoc) return arguments[0];

  // The definition of so wide a rotation may shift by the whole width, which is poison.
  const bool is_rotation = head.op == Op::RotateLeft || head.op == Op::RotateRight;
  if (is_rotation && head.indices[0] % sort.width() == 0) return arguments[0];
  const TermId defined = define_derived(terms_, head, arguments, terms_.maker());
  if (defined == kNoTerm) throw Unsupported(fmt::format("the operator {}", info(head.op).name()));
  return defined;
}

/// The remainder, plus the divisor if the remainder is not zero and has the other sign.
TermId Speller::signed_modulus(TermId dividend, TermId divisor) {
  const TermId zero = terms_.element(Element::Zero, terms_.sort(divisor));
  const TermId rest = terms_.make(Op::BvSrem, {dividend, divisor});
  const TermId signs = terms_.make(Op::BvXor, {rest, divisor});
  const TermId is_off = terms_.make(
      Op::And, {terms_.make(Op::Distinct, {rest, zero}), terms_.make(Op::BvSlt, {signs, zero})});
  return terms_.make(Op::Ite, {is_off, terms_.make(Op::BvAdd, {rest, divisor}), rest});
}

bool Speller::is_input(TermId term) const {
  return terms_.op(term) == Op::Variable ||
         (terms_.op(term) == Op::IntToBv && constness_of(terms_, term) == Constness::Symbolic);
}

TermFunction Speller::function_of(TermId term) {
  struct Pending {
    TermId term;
    /// Set once the operands have been put on the stack.
    std::optional<Spelling> spelling{};
  };

  TermFunction function;
  Body& body = function.body;
  absl::flat_hash_map<TermId, ValueId> ids;
  std::vector<Pending> stack{{term}};
  while (!stack.empty()) {
    const TermId part = stack.back().term;
    if (ids.contains(part)) {
      stack.pop_back();
      continue;
    }
    require_integer(terms_.sort(part));
    const uint32_t width = bits_in(terms_.sort(part));
    if (is_input(part)) {
      function.inputs.push_back(part);
      ids.emplace(part, body.add({.kind = Instruction::Kind::Input, .width = width}));
    } else if (terms_.is_constant(part)) {
      const Integer number = terms_.value(as_bits(terms_, part)).bits().as_unsigned();
      ids.emplace(part,
                  body.add({.kind = Instruction::Kind::Number, .width = width, .number = number}));
    } else if (const std::optional<Spelling>& spelling = stack.back().spelling) {
      Instruction value{Instruction::Kind::Operation, width, spelling->opcode, spelling->flags};
      for (const TermId operand : spelling->operands) value.operands.push_back(ids.at(operand));
      ids.emplace(part, value.opcode != nullptr ? body.add(std::move(value)) : value.operands[0]);
    } else {
      const Spelling found = spell(part);
      stack.back().spelling = found;
      for (size_t i = found.operands.size(); i > 0; --i) stack.push_back({found.operands[i - 1]});
    }
  }

  std::ranges::sort(function.inputs);
  for (const TermId input : function.inputs) body.parameters.push_back(ids.at(input));
  body.result = ids.at(term);
  return function;
}

std::vector<std::string> registers_for(const TermStore& terms, Terms inputs) {
  std::vector<std::string> registers;
  registers.reserve(inputs.size());
  absl::flat_hash_set<std::string_view> taken;
  for (const TermId input : inputs) {
    std::string_view name;
    if (terms.op(input) == Op::Variable && taken.insert(terms.name(input)).second)
      name = terms.name(input);
    registers.push_back(register_name(name, registers.size()));
  }
  return registers;
}

}  // namespace rulesmith::llvm
