#include "solver/formats/llvm/ir/body.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <iterator>
#include <utility>

#include <fmt/core.h>

#include "solver/term/bit_vector.h"

namespace rulesmith::llvm {
namespace {

using Form = Opcode::Form;

/// By their bits, and so in the order that the names in llvm.sem have.
constexpr auto kFlagNames =
    std::to_array<std::string_view>({"disjoint", "exact", "nneg", "nsw", "nuw", "samesign"});

constexpr auto kOpcodes = std::to_array<Opcode>({
    {"add", Form::Binary, Op::BvAdd},
    {"sub", Form::Binary, Op::BvSub},
    {"mul", Form::Binary, Op::BvMul},
    {"and", Form::Binary, Op::BvAnd},
    {"or", Form::Binary, Op::BvOr},
    {"xor", Form::Binary, Op::BvXor},
    {"shl", Form::Binary, Op::BvShl},
    {"lshr", Form::Binary, Op::BvLshr},
    {"ashr", Form::Binary, Op::BvAshr},
    {"udiv", Form::Binary, Op::BvUdiv},
    {"sdiv", Form::Binary, Op::BvSdiv},
    {"urem", Form::Binary, Op::BvUrem},
    {"srem", Form::Binary, Op::BvSrem},
    {"icmp.eq", Form::Comparison, Op::Equal},
    {"icmp.ne", Form::Comparison, Op::Distinct},
    {"icmp.ult", Form::Comparison, Op::BvUlt},
    {"icmp.ule", Form::Comparison, Op::BvUle},
    {"icmp.ugt", Form::Comparison, Op::BvUgt},
    {"icmp.uge", Form::Comparison, Op::BvUge},
    {"icmp.slt", Form::Comparison, Op::BvSlt},
    {"icmp.sle", Form::Comparison, Op::BvSle},
    {"icmp.sgt", Form::Comparison, Op::BvSgt},
    {"icmp.sge", Form::Comparison, Op::BvSge},
    {"select", Form::Select, Op::Ite},
    {"zext", Form::Cast, Op::ZeroExtend},
    {"sext", Form::Cast, Op::SignExtend},
    {"trunc", Form::Cast, Op::Extract},
    {"freeze", Form::Freeze},
    {"poison", Form::Poison},
    {"noundef", Form::Attribute},
    {"range", Form::Attribute},
    {"uadd.overflow", Form::Overflow, Op::BvUaddO},
    {"sadd.overflow", Form::Overflow, Op::BvSaddO},
    {"usub.overflow", Form::Overflow, Op::BvUsubO},
    {"ssub.overflow", Form::Overflow, Op::BvSsubO},
    {"umul.overflow", Form::Overflow, Op::BvUmulO},
    {"smul.overflow", Form::Overflow, Op::BvSmulO},
    {"ctpop", Form::Intrinsic, Op::BvPopcount},
    {"umin", Form::Intrinsic},
    {"umax", Form::Intrinsic},
    {"smin", Form::Intrinsic},
    {"smax", Form::Intrinsic},
    {"ucmp", Form::Intrinsic},
    {"scmp", Form::Intrinsic},
    {"uadd.sat", Form::Intrinsic},
    {"sadd.sat", Form::Intrinsic},
    {"usub.sat", Form::Intrinsic},
    {"ssub.sat", Form::Intrinsic},
    {"fshl", Form::Intrinsic},
    {"fshr", Form::Intrinsic},
    {"bswap", Form::Intrinsic},
    {"bitreverse", Form::Intrinsic},
    {"abs", Form::IntrinsicWithFlag},
    {"ctlz", Form::IntrinsicWithFlag},
    {"cttz", Form::IntrinsicWithFlag},
});

/// The name of `opcode` with `flags` after its first word, and `separator` between all words.
std::string words_of(const Opcode& opcode, Flags flags, char separator) {
  const size_t dot = opcode.name.find('.');
  std::string text(opcode.name.substr(0, dot));
  for (size_t bit = 0; bit < kFlagNames.size(); ++bit) {
    if ((flags >> bit & 1) == 0) continue;
    text += separator;
    text += kFlagNames[bit];
  }
  if (dot == std::string_view::npos) return text;
  text += separator;
  text += opcode.name.substr(dot + 1);
  return text;
}

class FunctionWriter {
 public:
  FunctionWriter(const Body& body, std::string& text, std::set<std::string>& declarations)
      : body_(body), text_(text), declarations_(declarations), operands_(body.values.size()) {}

  void write(const Signature& signature) {
    assert(signature.parameters.size() == body_.parameters.size());
    for (size_t i = 0; i < body_.parameters.size(); ++i)
      operands_[body_.parameters[i]] = signature.parameters[i];
    fmt::format_to(std::back_inserter(text_), "define i{} {}({}){} {{\n", width_of(body_.result),
                   signature.name, typed_list(body_.parameters), signature.attributes);

    for (ValueId id = 0; id < body_.values.size(); ++id) {
      const Instruction& value = body_.values[id];
      assert(value.kind != Instruction::Kind::Undef);
      if (value.kind == Instruction::Kind::Number)
        operands_[id] = number_text(value.width, value.number);
      if (value.kind == Instruction::Kind::Operation) operands_[id] = write_operation(value);
    }
    fmt::format_to(std::back_inserter(text_), "  ret {}\n}}\n", typed(body_.result));
  }

 private:
  uint32_t width_of(ValueId id) const { return body_.values[id].width; }
  std::string typed(ValueId id) const { return fmt::format("i{} {}", width_of(id), operands_[id]); }

  std::string typed_list(std::span<const ValueId> ids) const {
    std::string list;
    for (const ValueId id : ids) list += list.empty() ? typed(id) : ", " + typed(id);
    return list;
  }

  /// Returns the register of the instruction. The number 0 belongs to the function's one block.
  std::string add_line(std::string_view instruction) {
    ++registers_;
    fmt::format_to(std::back_inserter(text_), "  %{} = {}\n", registers_, instruction);
    return fmt::format("%{}", registers_);
  }

  /// Returns the operand that stands for `value`.
  std::string write_operation(const Instruction& value) {
    if (value.has_form(Form::Poison)) return "poison";
    if (value.opcode->is_intrinsic()) return write_intrinsic(value);
    if (value.has_form(Form::Overflow)) return write_overflow(value);
    if (value.has_form(Form::Select)) return add_line("select " + typed_list(value.operands));

    const std::string start = words_of(*value.opcode, value.flags, ' ');
    const std::string first = typed(value.operands[0]);
    if (value.has_form(Form::Cast))
      return add_line(fmt::format("{} {} to i{}", start, first, value.width));
    assert(value.has_form(Form::Binary) || value.has_form(Form::Comparison));
    return add_line(fmt::format("{} {}, {}", start, first, operands_[value.operands[1]]));
  }

  std::string write_intrinsic(const Instruction& value) {
    const std::string_view name = value.opcode->name;
    std::string callee = fmt::format("i{0} @llvm.{1}.i{0}", value.width, name);
    if (name.ends_with("cmp")) callee += fmt::format(".i{}", width_of(value.operands[0]));
    return write_call(callee, value);
  }

  std::string write_overflow(const Instruction& value) {
    const std::string_view name = value.opcode->name;
    const uint32_t width = width_of(value.operands[0]);
    const std::string type = fmt::format("{{ i{}, i1 }}", width);
    const std::string pair = write_call(
        fmt::format("{} @llvm.{}.with.overflow.i{}", type, name.substr(0, name.find('.')), width),
        value);
    return add_line(fmt::format("extractvalue {} {}, 1", type, pair));
  }

  /// `callee` is the type of the result and the name.
  std::string write_call(const std::string& callee, const Instruction& value) {
    std::string arguments = typed_list(value.operands);
    std::string types;
    for (const ValueId id : value.operands)
      types += fmt::format("{}i{}", types.empty() ? "" : ", ", width_of(id));
    if (value.has_form(Form::IntrinsicWithFlag) && value.operands.size() == 1) {
      arguments += ", i1 false";
      types += ", i1";
    }
    declarations_.insert(fmt::format("declare {}({})\n", callee, types));
    return add_line(fmt::format("call {}({})", callee, arguments));
  }

  const Body& body_;
  std::string& text_;
  std::set<std::string>& declarations_;
  /// How each value is written as an operand.
  std::vector<std::string> operands_;
  size_t registers_ = 0;
};

}  // namespace

std::optional<Flags> flag_named(std::string_view word) {
  const auto* found = std::ranges::find(kFlagNames, word);
  if (found == kFlagNames.end()) return std::nullopt;
  return static_cast<Flags>(1U << (found - kFlagNames.begin()));
}

std::string Opcode::name_with(Flags flags) const { return words_of(*this, flags, '.'); }

std::span<const Opcode> all_opcodes() { return kOpcodes; }

const Opcode* find_opcode(std::string_view name) {
  const auto* found = std::ranges::find(kOpcodes, name, &Opcode::name);
  return found == kOpcodes.end() ? nullptr : found;
}

ValueId Body::add(Instruction instruction) {
  assert(std::ranges::all_of(instruction.operands, [&](ValueId id) { return id < values.size(); }));
  values.push_back(std::move(instruction));
  return static_cast<ValueId>(values.size() - 1);
}

void write_function(const Body& body, const Signature& signature, std::string& text,
                    std::set<std::string>& declarations) {
  FunctionWriter(body, text, declarations).write(signature);
}

std::string number_text(uint32_t width, const Integer& number) {
  if (width == 1) return number.bit(0) ? "true" : "false";
  return BitVector(width, number).as_signed().to_string();
}

}  // namespace rulesmith::llvm
