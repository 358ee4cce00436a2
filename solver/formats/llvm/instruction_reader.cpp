#include "solver/formats/llvm/instruction_reader.h"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include <fmt/core.h>

namespace rulesmith::llvm {
namespace {

/// Whether `word` is among `words`, which have a space before and after each.
bool is_among(std::string_view word, std::string_view words) {
  return words.find(fmt::format(" {} ", word)) != std::string_view::npos;
}

bool is_decimal(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

bool is_integer_type(std::string_view word) {
  return word.starts_with('i') && is_decimal(word.substr(1));
}

bool is_type_variable(std::string_view word) {
  return word == "Ty" || (word.starts_with("Ty") && is_decimal(word.substr(2)));
}

/// Throws Unsupported if `word` is an opcode, a type or a value that is not about integers or
/// floats.
void refuse_other_domains(std::string_view word) {
  if (is_among(word,
               " alloca load store getelementptr inttoptr ptrtoint ptr null atomicrmw cmpxchg "
               "fence addrspacecast "))
    throw Unsupported("memory");
  if (is_among(word, " x86_fp80 ppc_fp128 ")) throw Unsupported(fmt::format("the type {}", word));
  if (is_among(word, " br switch phi ret unreachable skip invoke "))
    throw Unsupported("control flow");
}

std::optional<FloatFormat> format_named(std::string_view word) {
  const auto* found = std::ranges::find(kFloatTypes, word, &FloatType::name);
  return found == kFloatTypes.end() ? std::nullopt : std::optional(found->format);
}

/// An instruction without its operands. Flags on integers go into its name, as in "add.nsw.nuw".
Node read_flags(TokenCursor& cursor, std::string opcode) {
  Node node{.kind = Node::Kind::Instruction, .name = std::move(opcode)};
  std::set<std::string_view> on_integers;
  while (is_among(cursor.peek().text, " nsw nuw exact disjoint nneg samesign "))
    on_integers.insert(cursor.take().text);
  for (const std::string_view flag : on_integers) node.name += fmt::format(".{}", flag);

  while (is_among(cursor.peek().text, " nnan ninf nsz ")) node.flags.emplace(cursor.take().text);
  // These allow other results, and do not say which.
  if (is_among(cursor.peek().text, " arcp contract afn reassoc fast "))
    throw Unsupported(fmt::format("the flag {}", cursor.peek().text));
  return node;
}

/// LLVM writes the bits of a `double` after 0x, whatever the type is. `half` has 0xH and `bfloat`
/// has 0xR.
std::optional<Float> hexadecimal_float(std::string_view text) {
  for (const auto& [prefix, format] :
       {std::pair("0xH", kFloat16), std::pair("0xR", FloatFormat{8, 8}),
        std::pair("0x", kFloat64)}) {
    if (!text.starts_with(prefix)) continue;
    const std::string_view digits = text.substr(std::string_view(prefix).size());
    if (digits.empty() || digits.size() > format.width() / 4 ||
        digits.find_first_not_of("0123456789abcdefABCDEF") != std::string_view::npos)
      break;
    return Float(format, Integer::parse(digits, 16));
  }
  return std::nullopt;
}

/// "umin" for `@llvm.umin.i8`.
std::string intrinsic_named(std::string_view callee) {
  constexpr std::string_view kPrefix = "@llvm.";
  if (!callee.starts_with(kPrefix)) throw Unsupported("a call of a function");
  callee.remove_prefix(kPrefix.size());
  const auto is_type = [](std::string_view word) {
    return is_integer_type(word) || is_among(word, " f16 bf16 f32 f64 f128 ");
  };
  for (size_t dot = callee.rfind('.');
       dot != std::string_view::npos && is_type(callee.substr(dot + 1)); dot = callee.rfind('.'))
    callee = callee.substr(0, dot);
  return std::string(callee);
}

/// Reads the type in a call. An attribute in its place might make a value poison.
WrittenType read_type_in_call(TokenCursor& cursor) {
  WrittenType type = read_type(cursor);
  const Token next = cursor.peek();
  if (is_among(next.text, " noundef range zeroext signext immarg ") ||
      (!type.is_given() && next.kind == Token::Kind::Name))
    throw Unsupported(fmt::format("the attribute {} in a call", next.text));
  return type;
}

}  // namespace

bool takes_width(const Semantics& semantics, std::string_view name, size_t operand_count) {
  const GradualSort integer{.sort = Sort::integer()};
  const std::vector<uint32_t> overloads = semantics.overloads(name);
  return std::ranges::any_of(overloads, [&](uint32_t number) {
    const Operation& operation = semantics.operation(number);
    return operation.arity() == operand_count + 1 && operation.operand_types[0].sort == integer;
  });
}

bool converts_floats(std::string_view opcode) {
  return is_among(opcode, " fpext fptrunc sitofp uitofp fptosi fptoui fpMantissaWidth ");
}

WrittenType read_type(TokenCursor& cursor) {
  constexpr size_t kLongest = std::string_view("i9999").size();
  const Place word = cursor.peek().text;
  refuse_other_domains(word);
  if (cursor.sees("<")) throw Unsupported("vectors");
  if (cursor.sees("[") || cursor.sees("{")) throw Unsupported("aggregates");

  WrittenType type;
  if (is_integer_type(word)) {
    if (word.size() > kLongest) throw Unsupported("a very wide integer");
    type.width = static_cast<uint32_t>(std::stoul(std::string(word.substr(1))));
    if (type.width == 0) cursor.fail("an integer has at least one bit");
  } else if (format_named(word)) {
    type.format = format_named(word);
  } else if (is_type_variable(word)) {
    type.name = word;
  } else {
    return type;
  }
  cursor.take();
  if (cursor.sees("*")) throw Unsupported("memory");
  return type;
}

NodeId InstructionReader::read_instruction(TokenCursor& cursor, std::string_view result) {
  if (is_among(cursor.peek().text, " tail musttail notail ")) cursor.take();
  if (cursor.peek().kind != Token::Kind::Name) cursor.fail("expected an instruction");
  const std::string opcode(cursor.take().text);
  refuse_other_domains(opcode);
  Node instruction = read_flags(cursor, opcode);
  if (opcode == "call") return read_call(cursor, std::move(instruction));
  if (opcode == "icmp" || opcode == "fcmp")
    return read_comparison(cursor, std::move(instruction), result);
  const std::string name = instruction.name;
  if (semantics_.overloads(name).empty())
    throw Unsupported(fmt::format("the instruction {}", name));

  std::vector<NodeId> operands = read_operands(cursor);
  if (opcode == "freeze") {
    note_choice(/*is_freeze=*/true);
    const std::string choice = fmt::format("frozen.{}", program_.nodes().size());
    operands.push_back(program_.add({.kind = Node::Kind::Input, .name = choice}));
  }
  const bool is_conversion =
      converts_floats(opcode) || takes_width(semantics_, name, operands.size());
  const bool is_on_floats = is_among(opcode, " fadd fsub fmul fdiv frem ");
  const bool is_binary =
      is_on_floats ||
      is_among(opcode, " add sub mul udiv sdiv urem srem shl lshr ashr and or xor ");
  if ((is_binary && operands.size() < 2) || (opcode == "select" && operands.size() < 3))
    cursor.expect(",");
  instruction.operands = operands;
  const NodeId node = program_.add(std::move(instruction));
  if (is_on_floats || opcode == "fneg") program_.fix_float(node);
  if (is_conversion) {
    if (cursor.accept("to")) {
      const WrittenType type = read_type(cursor);
      if (!type.is_given()) cursor.fail("expected a type");
      give_type(node, type);
    }
    relate_types(opcode, node);
    return node;
  }
  for (size_t i = 0; i < operands.size(); ++i) {
    if (opcode == "select" && i == 0) {
      program_.fix_width(operands[i], 1);
    } else {
      program_.unify(node, operands[i]);
    }
  }
  return node;
}

/// Stops before the metadata of LLVM IR.
std::vector<NodeId> InstructionReader::read_operands(TokenCursor& cursor) {
  std::vector<NodeId> operands{read_typed_operand(cursor)};
  while (!cursor.sees("!", 1) && cursor.accept(",")) operands.push_back(read_typed_operand(cursor));
  return operands;
}

NodeId InstructionReader::read_typed_operand(TokenCursor& cursor) {
  const WrittenType type = read_type(cursor);
  const NodeId node = read_operand(cursor);
  give_type(node, type);
  return node;
}

/// A comparison without a name is the same as that of the register's other definition.
NodeId InstructionReader::read_comparison(TokenCursor& cursor, Node node, std::string_view result) {
  const bool is_on_floats = node.name == "fcmp";
  const Token word = cursor.peek();
  const bool is_named = word.kind == Token::Kind::Name && !word.text.starts_with('%') &&
                        !is_integer_type(word.text) && !is_type_variable(word.text) &&
                        !format_named(word.text) && !cursor.sees(",", 1);
  if (is_named) cursor.take();
  const bool is_known = is_on_floats ? std::ranges::count(kFloatComparisons, word.text) > 0
                                     : std::ranges::count(kComparisons, word.text) > 0;
  if (is_known) {
    node.name += fmt::format(".{}", word.text);
  } else {
    node.open_comparison = is_named ? word.text : result;
  }

  const NodeId first = read_typed_operand(cursor);
  cursor.expect(",");
  const NodeId second = read_typed_operand(cursor);
  program_.unify(first, second);
  if (is_on_floats) program_.fix_float(first);
  node.operands = {first, second};
  const NodeId comparison = program_.add(std::move(node));
  program_.fix_width(comparison, 1);
  return comparison;
}

/// A call without a result, such as that of `llvm.assume`, counts as an i1.
NodeId InstructionReader::read_call(TokenCursor& cursor, Node node) {
  const WrittenType type =
      cursor.accept("void") ? WrittenType{.width = 1} : read_type_in_call(cursor);
  if (cursor.peek().kind != Token::Kind::Name) cursor.fail("expected the name of a function");
  std::string name = intrinsic_named(cursor.take().text);
  if (semantics_.overloads(name).empty())
    throw Unsupported(fmt::format("the intrinsic llvm.{}", name));

  std::vector<NodeId> operands;
  cursor.expect("(");
  while (!cursor.accept(")")) {
    if (!operands.empty()) cursor.expect(",");
    const WrittenType operand_type = read_type_in_call(cursor);
    operands.push_back(read_operand(cursor));
    give_type(operands.back(), operand_type);
  }
  if (cursor.accept("#")) cursor.take();
  if (cursor.sees("[")) throw Unsupported("an operand bundle");
  node.name = std::move(name);
  node.operands = std::move(operands);
  const NodeId call = program_.add(std::move(node));
  give_type(call, type);
  // Only the types tell llvm.trunc from the instruction, or llvm.fabs from a conversion.
  for (const NodeId operand : program_.nodes()[call].operands) {
    if (type.format && program_.format(operand) == type.format) program_.unify(call, operand);
  }
  return call;
}

NodeId InstructionReader::add_number(const Source& source, Place text, bool is_negative) {
  // A leading zero does not make a number octal.
  Place digits = text;
  while (is_decimal(digits) && digits.size() > 1 && digits.starts_with('0'))
    digits.remove_prefix(1);
  const std::optional<Rational> number = number_in(digits);
  const std::optional<Float> spelled = hexadecimal_float(text);
  if (!number && spelled) return add_float(*spelled);
  if (text.starts_with("0xL")) throw Unsupported("such a literal of a float");
  if (!number) source.fail(text, "expected a number");

  const Rational value = is_negative ? -*number : *number;
  const Float nearest = Float::rounded(kFloat64, RoundingMode::NearestEven, value);
  if (!is_decimal(text) && !text.starts_with("0x"))
    return add_float(nearest.with_sign(is_negative));
  return program_.add({.kind = Node::Kind::Number,
                       .number = value.numerator(),
                       .floating = is_decimal(text) ? nearest : spelled});
}

NodeId InstructionReader::add_float(const Float& number) {
  const NodeId node = program_.add({.kind = Node::Kind::Number, .floating = number});
  program_.fix_float(node);
  return node;
}

NodeId InstructionReader::add_keyword(std::string_view word) {
  if (word == "true" || word == "false") {
    const NodeId node =
        program_.add({.kind = Node::Kind::Number, .number = Integer(word == "true" ? 1 : 0)});
    program_.fix_width(node, 1);
    return node;
  }
  if (word == "nan") return add_float(Float::nan(kFloat64));
  if (word == "inf") return add_float(Float::infinity(kFloat64));
  if (word == "poison") return add_instruction("poison", {});
  refuse_other_domains(word);
  if (word != "undef") throw Unsupported("a name that the source does not define");
  note_choice(/*is_freeze=*/false);
  return program_.add({.kind = Node::Kind::Undef});
}

/// The target must be right for every value that `freeze` may yield. In the source one value would
/// do, but that may be any of those that its operand can have.
void InstructionReader::note_choice(bool is_freeze) {
  if (is_freeze && !is_in_target_) throw Unsupported("freeze in the source");
  has_freeze_ |= is_freeze;
  has_undef_ |= !is_freeze;
  if (has_freeze_ && has_undef_) throw Unsupported("freeze beside undef");
}

NodeId InstructionReader::add_instruction(std::string name, std::vector<NodeId> operands) {
  return program_.add(
      {.kind = Node::Kind::Instruction, .name = std::move(name), .operands = std::move(operands)});
}

void InstructionReader::give_type(NodeId node, const WrittenType& type) {
  if (type.width != 0) program_.fix_width(node, type.width);
  if (type.format) program_.fix_float(node, type.format);
  if (!type.name.empty()) program_.unify(node, named_types_.emplace(type.name, node).first->second);
}

void InstructionReader::relate_types(std::string_view opcode, NodeId node) {
  if (is_among(opcode, " fpext fptrunc sitofp uitofp ")) program_.fix_float(node);
  for (const NodeId operand : program_.nodes()[node].operands) {
    if (is_among(opcode, " fpext fptrunc fptosi fptoui fpMantissaWidth "))
      program_.fix_float(operand);
    if (is_among(opcode, " zext sext fpext ")) program_.require_narrower(operand, node);
    if (is_among(opcode, " trunc fptrunc ")) program_.require_narrower(node, operand);
  }
}

}  // namespace rulesmith::llvm
