#include "solver/formats/llvm/ir/module_reader.h"

#include <algorithm>
#include <optional>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include "solver/formats/llvm/ir/statement.h"

namespace rulesmith::llvm {
namespace {

/// Makes the body of one function. Blocks may come in any order, so a register may be used before
/// the statement that defines it.
class BodyBuilder {
 public:
  BodyBuilder(const FunctionWords& words, ModuleFunction& function)
      : header_(read_header(words.header)),
        statements_(read_statements(words.body)),
        is_entered_(statements_.size()),
        function_(function) {
    function.name = header_.name;
    function.text = words.text;
    function.width = header_.result.width;
    if (!words.is_closed) function.fault = "does not end";
  }

  void build() {
    for (const Operand& parameter : header_.parameters) {
      if (parameter.width == 0) continue;
      const ValueId input = add_input(parameter);
      function_.body.parameters.push_back(input);
      values_[parameter.text] = with_attributes(input, parameter.attributes);
    }
    for (size_t i = 0; i < statements_.size(); ++i) {
      const Statement& statement = statements_[i];
      if (!statement.result.text.empty()) definitions_.emplace(statement.result.text, i);
      if (statement.kind == Kind::Invalid)
        function_.fault = fmt::format("defines {} by no instruction", statement.result.text);
    }
    for (Statement& statement : statements_) {
      if (statement.kind == Kind::Part) resolve_part(statement);
    }
    for (size_t i = 0; i < statements_.size(); ++i) add_with_operands(i);
    for (const Statement& statement : statements_) {
      if (!is_modelled(statement)) note_uses(statement);
    }
    find_result();
  }

 private:
  using Kind = Statement::Kind;

  static bool is_modelled(const Statement& statement) {
    return statement.kind == Kind::Operation || statement.kind == Kind::Pair;
  }

  /// Null unless a statement of this kind defines `text`.
  const Statement* definition_of(std::string_view text, Kind kind) const {
    const auto found = definitions_.find(text);
    const bool is_found = found != definitions_.end() && statements_[found->second].kind == kind;
    return is_found ? &statements_[found->second] : nullptr;
  }

  /// A part of a pair is an operation on the pair's operands.
  void resolve_part(Statement& part) const {
    const Statement* pair = definition_of(part.operands[0].text, Kind::Pair);
    part.kind = pair != nullptr ? Kind::Operation : Kind::Other;
    if (pair == nullptr) return;
    const bool is_bit = part.operands[1].text == "1";
    part.operands = pair->operands;
    // The name of the bit is as in `uadd.overflow`.
    part.opcode = is_bit ? pair->opcode : find_opcode(pair->opcode->name.substr(1, 3));
    part.result.width = is_bit ? 1 : pair->operands[0].width;
  }

  ValueId add(Instruction value, std::string_view label) {
    function_.labels.push_back(label);
    return function_.body.add(std::move(value));
  }

  ValueId add_input(const Operand& operand) {
    return add({.kind = Instruction::Kind::Input, .width = operand.width}, operand.text);
  }

  ValueId add_literal(std::string_view text, uint32_t width) {
    if (text == "undef") return add({.kind = Instruction::Kind::Undef, .width = width}, text);
    if (text == "poison")
      return add({Instruction::Kind::Operation, width, find_opcode(text)}, text);
    const Integer number =
        is_decimal_literal(text) ? Integer::parse(text) : Integer(text == "true" ? 1 : 0);
    return add({.kind = Instruction::Kind::Number, .width = width, .number = number}, text);
  }

  ValueId with_attributes(ValueId value, const Attributes& attributes) {
    const uint32_t width = function_.body.values[value].width;
    const std::string_view label = function_.labels[value];
    if (!attributes.low.empty()) {
      const ValueId low = add_literal(attributes.low, width);
      const ValueId high = add_literal(attributes.high, width);
      value =
          add({Instruction::Kind::Operation, width, find_opcode("range"), 0, {value, low, high}},
              label);
    }
    if (attributes.is_noundef)
      value = add({Instruction::Kind::Operation, width, find_opcode("noundef"), 0, {value}}, label);
    return value;
  }

  /// A register that has no value yet is an input.
  ValueId value_of(const Operand& operand) {
    if (!operand.text.starts_with('%'))
      return with_attributes(add_literal(operand.text, operand.width), operand.attributes);
    const auto [entry, is_new] = values_.try_emplace(operand.text);
    if (is_new) {
      entry->second = add_input(operand);
      if (!definitions_.contains(operand.text))
        function_.fault = fmt::format("uses {}, which it does not define", operand.text);
    }
    if (function_.body.values[entry->second].width == operand.width)
      return with_attributes(entry->second, operand.attributes);
    function_.fault = fmt::format("uses {} with two types", operand.text);
    return add_input(operand);
  }

  /// Adds the operation at `root`, after those that it uses. Unreachable code may have a cycle of
  /// operations, which is cut with an input.
  void add_with_operands(size_t root) {
    if (statements_[root].kind != Kind::Operation || is_entered_[root]) return;
    is_entered_[root] = true;
    absl::InlinedVector<size_t, 8> stack{root};
    while (!stack.empty()) {
      const Statement& statement = statements_[stack.back()];
      if (const std::optional<size_t> next = first_not_entered(statement)) {
        is_entered_[*next] = true;
        stack.push_back(*next);
        continue;
      }
      Instruction value{Instruction::Kind::Operation, statement.result.width, statement.opcode,
                        statement.flags};
      for (const Operand& operand : statement.operands) value.operands.push_back(value_of(operand));
      const ValueId id = add(std::move(value), statement.result.text);
      values_[statement.result.text] = with_attributes(id, statement.result.attributes);
      stack.pop_back();
    }
  }

  std::optional<size_t> first_not_entered(const Statement& user) const {
    for (const Operand& operand : user.operands) {
      const Statement* definition = definition_of(operand.text, Kind::Operation);
      if (definition == nullptr) continue;
      const auto position = static_cast<size_t>(definition - statements_.data());
      if (!is_entered_[position]) return position;
    }
    return std::nullopt;
  }

  void note_use(std::string_view text) {
    if (definition_of(text, Kind::Operation) != nullptr)
      function_.used_outside.push_back(values_.at(text));
  }

  void note_uses(const Statement& user) {
    for (const Word& word : user.words) {
      if (!word.is_register()) continue;
      note_use(word.text);
      const Statement* pair = definition_of(word.text, Kind::Pair);
      if (pair == nullptr) continue;
      for (const Operand& operand : pair->operands) note_use(operand.text);
    }
  }

  void find_result() {
    if (statements_.empty()) {
      function_.fault = "has no instruction";
      return;
    }
    const Statement& last = statements_.back();
    if (!std::all_of(statements_.begin(), statements_.end() - 1, is_modelled)) return;
    if (is_modelled(last)) function_.fault = "does not return";
    if (last.kind == Kind::Unreachable) function_.extent = ModuleFunction::Extent::Unreachable;
    if (last.kind != Kind::Return) return;
    if (last.operands[0].width != function_.width) {
      function_.fault = "returns a value of another type than it declares";
      return;
    }

    Body& body = function_.body;
    body.result = with_attributes(value_of(last.operands[0]), header_.result.attributes);
    const auto inputs =
        std::ranges::count(body.values, Instruction::Kind::Input, &Instruction::kind);
    if (std::cmp_equal(inputs, body.parameters.size()))
      function_.extent = ModuleFunction::Extent::Whole;
  }

  Header header_;
  std::vector<Statement> statements_;
  std::vector<bool> is_entered_;
  ModuleFunction& function_;
  /// By the register: the position of its statement, and its value.
  absl::flat_hash_map<std::string_view, size_t> definitions_;
  absl::flat_hash_map<std::string_view, ValueId> values_;
};

}  // namespace

void for_each_function(std::string_view module, absl::FunctionRef<void(ModuleFunction&)> visit) {
  FunctionWords words;
  while (take_function(module, words)) {
    ModuleFunction function;
    BodyBuilder(words, function).build();
    visit(function);
  }
}

std::string with_function_attribute(std::string_view module, std::string_view attribute) {
  std::string text;
  const char* copied = module.data();
  const char* end = module.data() + module.size();
  FunctionWords words;
  while (take_function(module, words)) {
    const char* place = read_header(words.header).attribute_place;
    if (place == nullptr) continue;
    text.append(copied, place);
    text += ' ';
    text += attribute;
    copied = place;
  }
  return text.append(copied, end);
}

}  // namespace rulesmith::llvm
