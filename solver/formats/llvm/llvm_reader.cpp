#include <algorithm>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "solver/formats/llvm/instruction_reader.h"
#include "solver/formats/llvm/llvm.h"
#include "solver/formats/text/line_counter.h"
#include "solver/formats/text/tokens.h"

namespace rulesmith::llvm {
namespace {

/// The length of `@src` and of `@tgt`.
constexpr size_t kRoleLength = 4;

/// A function that is not read yet. Each list of tokens ends with one that is not part of it.
struct FunctionText {
  Place name;
  Place whole;
  /// What is between `define` and the name.
  std::span<const Token> result;
  std::span<const Token> parameters;
  std::span<const Token> body;
};

FunctionText take_function(TokenCursor& cursor) {
  const size_t start = cursor.position();
  cursor.expect("define");
  while (!cursor.at_end() && !cursor.peek().text.starts_with('@')) cursor.take();
  if (cursor.at_end()) cursor.fail("expected the name of a function");
  const Place name = cursor.take().text;
  const std::span<const Token> result = cursor.since(start + 1);
  if (cursor.peek().kind == Token::Kind::Quoted) cursor.take();
  if (!cursor.sees("(")) cursor.expect("(");
  const std::span<const Token> parameters = cursor.take_group();
  while (!cursor.at_end() && !cursor.sees("{") && !cursor.sees("define")) cursor.take();
  if (!cursor.sees("{")) cursor.expect("{");
  const std::span<const Token> body = cursor.take_group();
  return {name, cursor.text_since(start), result, parameters, body};
}

/// Passes over the attributes that say nothing of a value. Returns whether `noundef` is there.
bool read_value_attributes(TokenCursor& cursor) {
  bool is_noundef = false;
  while (true) {
    if (cursor.accept("noundef")) {
      is_noundef = true;
    } else if (!cursor.accept("zeroext") && !cursor.accept("signext") &&
               !cursor.accept("dso_local") && !cursor.accept("internal")) {
      return is_noundef;
    }
  }
}

WrittenType read_required_type(TokenCursor& cursor) {
  WrittenType type = read_type(cursor);
  if (type.width != 0 || type.format) return type;
  if (cursor.peek().kind != Token::Kind::Name) cursor.fail("expected a type");
  throw Unsupported(fmt::format("{} in a signature", cursor.peek().text));
}

class PairReader final : public InstructionReader {
 public:
  PairReader(const Source& source, const Semantics& meanings)
      : InstructionReader(meanings), source_(source) {}

  std::vector<RuleCase> read(const FunctionText& from, const FunctionText& to) {
    const NodeId lhs = read_function(from);
    enter_target();
    const NodeId rhs = read_function(to);
    program().unify(lhs, rhs);
    return cases_of(semantics(), program(), {Goal{lhs, rhs}}, {});
  }

 private:
  NodeId read_function(const FunctionText& function) {
    registers_.clear();
    statements_.clear();
    TokenCursor head(source_, function.result);
    const bool is_noundef = read_value_attributes(head);
    const WrittenType type = read_required_type(head);
    read_parameters(function);

    TokenCursor cursor(source_, function.body);
    if (cursor.sees(":", 1)) cursor.move_to(2);
    while (!cursor.accept("ret")) read_statement(cursor);
    NodeId result = read_typed_operand(cursor);
    skip_metadata(cursor);
    if (!cursor.at_end()) throw Unsupported("control flow");
    give_type(result, type);
    if (is_noundef) result = wrapped("noundef", result);
    return program().after_unused(statements_, result);
  }

  /// The two functions get the same arguments, by position.
  void read_parameters(const FunctionText& function) {
    constexpr const char* kMismatch = "functions with different parameters";
    TokenCursor cursor(source_, function.parameters);
    size_t count = 0;
    for (; !cursor.at_end(); ++count) {
      if (count > 0) cursor.expect(",");
      const WrittenType type = read_required_type(cursor);
      const bool is_noundef = read_value_attributes(cursor);
      if (cursor.peek().kind != Token::Kind::Name) throw Unsupported("a parameter without a name");
      const Place name = cursor.take().text;
      if (!name.starts_with('%')) throw Unsupported(fmt::format("{} in a signature", name));

      if (!is_in_target()) {
        const NodeId input = program().add({.kind = Node::Kind::Input, .name = std::string(name)});
        arguments_.push_back(is_noundef ? input : wrapped("argument", input));
      }
      if (count >= arguments_.size()) throw Unsupported(kMismatch);
      const NodeId argument = arguments_[count];
      give_type(argument, type);
      define(name, argument);
      if (is_noundef && program().nodes()[argument].kind != Node::Kind::Input)
        statements_.push_back(wrapped("noundef", argument));
    }
    if (count != arguments_.size()) throw Unsupported(kMismatch);
  }

  void read_statement(TokenCursor& cursor) {
    Place name;
    if (cursor.sees("=", 1)) {
      name = cursor.take().text;
      cursor.take();
    }
    const Place opcode = cursor.peek().text;
    const NodeId node = read_instruction(cursor, name);
    const std::string& open = program().nodes()[node].open_comparison;
    if (!open.empty()) source_.fail(opcode, "expected a comparison such as eq or ult after this");
    skip_metadata(cursor);
    statements_.push_back(node);
    if (!name.empty()) define(name, node);
  }

  static void skip_metadata(TokenCursor& cursor) {
    while (cursor.accept(",")) {
      cursor.expect("!");
      if (!cursor.accept("dbg")) throw Unsupported("metadata");
      cursor.expect("!");
      cursor.take();
    }
  }

  void define(Place name, NodeId node) {
    if (name == "%") throw Unsupported("a quoted name");
    if (!registers_.emplace(name, node).second)
      source_.fail(name, fmt::format("{} is defined twice", name));
  }

  NodeId wrapped(std::string name, NodeId operand) {
    const NodeId node = add_instruction(std::move(name), {operand});
    program().unify(node, operand);
    return node;
  }

  NodeId read_operand(TokenCursor& cursor) override {
    const bool is_negative = cursor.accept("-");
    const Token token = cursor.peek();
    if (token.kind != Token::Kind::Number && (is_negative || token.kind != Token::Kind::Name))
      cursor.fail("expected an operand");
    cursor.take();
    if (token.kind == Token::Kind::Number) return add_number(source_, token.text, is_negative);
    if (cursor.sees("(")) throw Unsupported("a constant expression");
    if (!token.text.starts_with('%')) return add_keyword(token.text);
    const auto found = registers_.find(token.text);
    if (found == registers_.end())
      source_.fail(token.text, fmt::format("{} is not defined", token.text));
    return found->second;
  }

  const Source& source_;
  std::vector<NodeId> arguments_;
  /// Of the function that is being read.
  std::map<std::string_view, NodeId> registers_;
  std::vector<NodeId> statements_;
};

/// The functions whose names begin with `@src` or `@tgt`.
std::vector<FunctionText> functions_in(const Source& source, std::span<const Token> tokens) {
  std::vector<FunctionText> functions;
  for (TokenCursor cursor(source, tokens); !cursor.at_end();) {
    if (!cursor.sees("define")) {
      cursor.take();
      continue;
    }
    const FunctionText function = take_function(cursor);
    if (function.name.starts_with("@src") || function.name.starts_with("@tgt"))
      functions.push_back(function);
  }
  return functions;
}

/// "NAME" for `@src_NAME`.
std::string rule_name_of(std::string_view function) {
  const std::string_view suffix = function.substr(kRoleLength);
  const bool is_named = suffix.size() > 1 && (suffix[0] == '_' || suffix[0] == '.');
  return std::string(is_named ? suffix.substr(1) : function.substr(1));
}

/// The gap before the first instruction of `function`, with which `text` begins.
GuardSlot slot_for_assumption(const FunctionText& function, Place text) {
  const bool has_label = function.body.size() > 2 && function.body[1].text == ":";
  const auto gap = function.body[has_label ? 2 : 0].text.begin();
  return {std::string(text.begin(), gap), std::string(gap, text.end())};
}

}  // namespace

std::vector<StatedRule> read_pairs(const Source& source, const FormatOptions& options) {
  const std::shared_ptr<const Semantics> semantics = options.semantics.load("llvm");
  const std::vector<Token> tokens =
      tokenize(source, source.text(), {.line_comment = ";", .name_characters = "%@.$"});
  const std::vector<FunctionText> functions = functions_in(source, tokens);
  std::map<std::string, size_t, std::less<>> positions;
  for (size_t i = 0; i < functions.size(); ++i) {
    const Place name = functions[i].name;
    if (!positions.emplace(std::string(name), i).second)
      source.fail(name, fmt::format("{} is defined twice", name));
  }

  std::vector<StatedRule> rules;
  LineCounter lines(source);
  for (size_t i = 0; i < functions.size(); ++i) {
    const FunctionText& function = functions[i];
    const bool is_source = function.name.starts_with("@src");
    const std::string partner =
        fmt::format("{}{}", is_source ? "@tgt" : "@src", function.name.substr(kRoleLength));
    const auto found = positions.find(partner);
    if (found == positions.end())
      source.fail(function.name, fmt::format("there is no function {} to go with this", partner));
    if (!is_source) continue;

    const FunctionText& target = functions[found->second];
    const Place text =
        found->second == i + 1 ? Place(function.whole.begin(), target.whole.end()) : function.whole;
    StatedRule rule{.name = rule_name_of(function.name),
                    .file = source.name(),
                    .line = lines.line_of(text),
                    .text = std::string(text),
                    .offset = lines.offset_of(text),
                    .semantics = semantics};
    rule.new_guard = slot_for_assumption(function, text);
    rule.added_guard = rule.new_guard;
    try {
      rule.cases = PairReader(source, *semantics).read(function, target);
    } catch (const Unsupported& lacking) {
      rule.cases.push_back(unsupported_case(lacking.what()));
    }
    rules.push_back(std::move(rule));
  }
  return rules;
}

}  // namespace rulesmith::llvm
