#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "solver/formats/alive/alive.h"
#include "solver/formats/llvm/instruction_reader.h"
#include "solver/formats/llvm/program.h"
#include "solver/formats/text/infix.h"
#include "solver/formats/text/tokens.h"

// The statements, constant expressions and predicates of one rule.

namespace rulesmith::alive {
namespace {

using llvm::Node;
using llvm::NodeId;

constexpr std::array<std::string_view, 8> kLongOperators{
    "<<", ">>", "<=", ">=", "==", "!=", "&&", "||"};
constexpr std::array<std::string_view, 10> kRelations{"==", "!=", "<",   "<=", ">",
                                                      ">=", "u<", "u<=", "u>", "u>="};
/// Unlike in C, the bitwise operators bind more tightly than comparisons.
constexpr std::array<std::string_view, 9> kLevels{
    "||", "&&", "== != < <= > >= u< u<= u> u>=", "|", "^", "&", "<< >> u>>", "+ -", "* / % /u %u"};

bool is_symbolic_constant(std::string_view word) {
  return word.starts_with('C') && word.find('%') == std::string_view::npos;
}

bool touch(const Token& first, const Token& second) {
  return first.text.end() == second.text.begin();
}

/// Whether the two tokens are one operator, such as `u>>` or `/u`.
bool are_unsigned_operator(const Token& first, const Token& second) {
  if (!touch(first, second)) return false;
  if (first.text == "u") return second.text.starts_with('<') || second.text.starts_with('>');
  return first.text == "/" && second.text == "u";
}

/// After an operand, `%` and `%u` are operators. Elsewhere `%` begins the name of a register.
std::vector<Token> tokens_of(const Source& source, Place line) {
  const std::vector<Token> plain = tokenize(
      source, line, {.operators = kLongOperators, .line_comment = ";", .name_characters = "%@."});
  std::vector<Token> tokens;
  tokens.reserve(plain.size());
  for (Token token : plain) {
    if (!tokens.empty()) {
      const Token last = tokens.back();
      if (are_unsigned_operator(last, token)) {
        tokens.back() = Token{Token::Kind::Punctuation, Place(last.text.begin(), token.text.end())};
        continue;
      }
      const bool follows_operand =
          last.kind == Token::Kind::Number || last.text == ")" || is_symbolic_constant(last.text);
      if (follows_operand && (token.text == "%" || token.text == "%u"))
        token.kind = Token::Kind::Punctuation;
    }
    tokens.push_back(token);
  }
  return tokens;
}

Infix read_expression(TokenCursor& cursor) {
  return read_infix(cursor, {.levels = kLevels, .prefixes = "- ~ !"});
}

bool is_relation(const Infix& expression) {
  return expression.is(Infix::Kind::Binary) &&
         std::ranges::count(kRelations, expression.symbol) > 0;
}

bool is_connective(const Infix& expression) {
  return expression.symbol == "&&" || expression.symbol == "||" || expression.symbol == "!";
}

/// Removes a `!` from the very start of `expression`. Returns whether there was one.
bool remove_negation(Infix& expression) {
  if (expression.is(Infix::Kind::Binary)) return remove_negation(expression.operands.front());
  if (!expression.is(Infix::Kind::Prefix) || expression.symbol != "!") return false;
  Infix operand = std::move(expression.operands.front());
  expression = std::move(operand);
  return true;
}

/// Whether an opcode is next, and not an operand that is just copied.
bool sees_opcode(TokenCursor cursor) {
  const Token word = cursor.peek();
  if (llvm::read_type(cursor).is_given()) return false;
  const bool is_call = cursor.sees("(", 1) && touch(word, cursor.peek(1));
  return word.kind == Token::Kind::Name && !word.text.starts_with('%') &&
         !is_symbolic_constant(word.text) && !is_call && cursor.peek(1).kind != Token::Kind::End;
}

class RuleReader final : public llvm::InstructionReader {
 public:
  RuleReader(const Source& source, const Semantics& meanings)
      : InstructionReader(meanings), source_(source) {}

  std::vector<RuleCase> read(const RuleText& text) {
    for (const Place line : text.source) read_statement(line, old_);
    if (old_.registers.empty()) throw Unsupported("a source without an instruction");
    const Place root = old_.registers.back();
    const std::set<NodeId> used = instruction_operands();
    const NodeId lhs = with_unused(old_, root);

    enter_target();
    for (const Place line : text.target) read_statement(line, new_);
    if (!new_.values.contains(root)) throw Unsupported("a target that does not define the root");
    std::vector<llvm::Goal> goals{llvm::Goal{lhs, with_unused(new_, root)}};

    is_in_guard_ = true;
    std::vector<NodeId> guards;
    for (const Place line : text.assumptions) read_guard(line, guards);
    for (const Place line : text.preconditions) read_guard(line, guards);

    for (const Place name : new_.registers) {
      if (!old_.values.contains(name)) continue;
      const NodeId before = old_.values.at(name);
      const NodeId after = new_.values.at(name);
      program().unify(before, after);
      // Other code may use a value that the target defines anew, unless its one use is in the rule.
      if (name == root || (used.contains(before) && demands_one_use(guards, before))) continue;
      goals.push_back({before, after, fmt::format("for {}", name)});
    }
    return llvm::cases_of(semantics(), program(), goals, guards);
  }

  bool has_open_format() {
    for (NodeId id = 0; id < program().nodes().size(); ++id) {
      if (program().is_float(id) && !program().format(id)) return true;
    }
    return false;
  }

  /// Whether a literal keeps an open width of the rule's values from being 1.
  bool has_literal_that_bounds_width() {
    const std::vector<Node>& nodes = program().nodes();
    std::set<NodeId> open;
    for (NodeId id = 0; id < nodes.size(); ++id) {
      const bool is_value = nodes[id].kind == Node::Kind::Constant || !program().is_constant(id);
      if (is_value && program().width(id) == 0 && !program().is_float(id))
        open.insert(program().leader(id));
    }
    for (NodeId id = 0; id < nodes.size(); ++id) {
      const Integer& number = nodes[id].number;
      const bool fits_one_bit = number.is_zero() || number == Integer(-1);
      if (!fits_one_bit && open.contains(program().leader(id))) return true;
    }
    return false;
  }

 private:
  /// The source or the target.
  struct Side {
    std::map<Place, NodeId> values;
    /// Those that it defines, in order.
    std::vector<Place> registers;
  };

  std::set<NodeId> instruction_operands() {
    std::set<NodeId> used;
    for (const Node& node : program().nodes()) {
      if (node.kind == Node::Kind::Instruction)
        used.insert(node.operands.begin(), node.operands.end());
    }
    return used;
  }

  /// Whether `hasOneUse` of `value` is among the conjuncts of `predicates`.
  bool demands_one_use(const std::vector<NodeId>& predicates, NodeId value) {
    for (const NodeId predicate : predicates) {
      const Node& node = program().nodes()[predicate];
      if (node.name == "const.&&" && demands_one_use(node.operands, value)) return true;
      if (node.name == "const.hasOneUse" && std::ranges::count(node.operands, value) > 0)
        return true;
    }
    return false;
  }

  /// The value of `root`, after the instructions whose results nothing uses. One that both sides
  /// define counts here too, since it may trap.
  NodeId with_unused(const Side& side, Place root) {
    std::vector<NodeId> statements;
    statements.reserve(side.registers.size());
    for (const Place name : side.registers) statements.push_back(side.values.at(name));
    return program().after_unused(statements, side.values.at(root));
  }

  void read_statement(Place line, Side& side) {
    const std::vector<Token> tokens = tokens_of(source_, line);
    TokenCursor cursor(source_, tokens);
    if (cursor.sees(":", 1)) throw Unsupported("control flow");
    const Place name = cursor.peek().text;
    if (!name.starts_with('%') && !is_symbolic_constant(name)) {
      // This names the cause, for a statement such as `store`.
      llvm::read_type(cursor);
      source_.fail(name, "expected an instruction, as in %r = add %x, %y");
    }
    cursor.take();
    cursor.expect("=");
    const NodeId node =
        sees_opcode(cursor) ? read_instruction(cursor, name) : read_typed_operand(cursor);
    if (!cursor.at_end()) cursor.fail("expected the end of the line");

    const bool is_input = inputs_.contains(name);
    if (is_input && is_in_target()) throw Unsupported("a target that defines an input");
    if (is_input) source_.fail(name, fmt::format("{} is used before this definition", name));
    if (!side.values.emplace(name, node).second)
      source_.fail(name, fmt::format("{} is defined twice", name));
    if (!name.starts_with('%')) return;
    side.registers.push_back(name);
    program().set_label(node, std::string(name));
  }

  void read_guard(Place line, std::vector<NodeId>& guards) {
    const std::vector<Token> tokens = tokens_of(source_, line);
    TokenCursor cursor(source_, tokens);
    if (cursor.at_end()) return;
    const Infix guard = read_expression(cursor);
    if (!cursor.at_end()) cursor.fail("expected an operator or the end of the line");
    guards.push_back(predicate_of(guard));
  }

  NodeId read_operand(TokenCursor& cursor) override { return value_of(read_expression(cursor)); }

  /// The target sees its own definitions first, and a guard those of the source.
  NodeId value_named(Place name) {
    for (const Side* side : {is_in_guard_ ? &old_ : &new_, is_in_guard_ ? &new_ : &old_}) {
      if (side->values.contains(name)) return side->values.at(name);
    }
    if (inputs_.contains(name)) return inputs_.at(name);
    const bool is_constant = is_symbolic_constant(name);
    if (is_in_target() || (!is_constant && !name.starts_with('%'))) return add_keyword(name);
    const NodeId input =
        program().add({.kind = is_constant ? Node::Kind::Constant : Node::Kind::Input,
                       .name = std::string(name)});
    inputs_.emplace(name, input);
    return input;
  }

  NodeId value_of(const Infix& expression) {
    if (expression.is(Infix::Kind::Name)) return value_named(expression.symbol);
    if (expression.is(Infix::Kind::Number)) return add_number(source_, expression.symbol, false);
    if (expression.is(Infix::Kind::Call)) return call_of(expression, Node::Kind::Function);
    const bool is_prefix = expression.is(Infix::Kind::Prefix);
    if ((!is_prefix && !expression.is(Infix::Kind::Binary)) || is_relation(expression) ||
        is_connective(expression))
      source_.fail(expression.place(), "expected a value");

    const Infix& first = expression.operands.front();
    if (is_prefix && expression.symbol == "-" && first.is(Infix::Kind::Number))
      return add_number(source_, first.symbol, true);
    const NodeId node =
        add_operator(Node::Kind::Function, expression.symbol, values_of(expression, 0));
    share_width(node);
    return node;
  }

  std::vector<NodeId> values_of(const Infix& expression, size_t first) {
    std::vector<NodeId> values;
    values.reserve(expression.operands.size());
    for (size_t i = first; i < expression.operands.size(); ++i)
      values.push_back(value_of(expression.operands[i]));
    return values;
  }

  NodeId predicate_of(const Infix& expression) {
    constexpr Node::Kind kPredicate = Node::Kind::Predicate;
    if (expression.is(Infix::Kind::Call)) return call_of(expression, kPredicate);
    if (expression.symbol == "true") return add_operator(kPredicate, "true", {});
    if (is_connective(expression)) {
      std::vector<NodeId> operands;
      operands.reserve(expression.operands.size());
      for (const Infix& operand : expression.operands) operands.push_back(predicate_of(operand));
      return add_operator(kPredicate, expression.symbol, std::move(operands));
    }
    if (!is_relation(expression)) source_.fail(expression.place(), "expected a predicate");

    // `!a < b` is the negation of the whole comparison.
    if (Infix positive = expression; remove_negation(positive))
      return add_operator(kPredicate, "!", {predicate_of(positive)});

    // `a < b < c` says that a < b and b < c.
    const Infix& left = expression.operands[0];
    const NodeId first = value_of(is_relation(left) ? left.operands[1] : left);
    const NodeId second = value_of(expression.operands[1]);
    program().unify(first, second);
    const NodeId last = add_operator(kPredicate, expression.symbol, {first, second});
    return is_relation(left) ? add_operator(kPredicate, "&&", {predicate_of(left), last}) : last;
  }

  NodeId call_of(const Infix& call, Node::Kind kind) {
    const Infix& callee = call.operands.front();
    if (!callee.is(Infix::Kind::Name))
      source_.fail(callee.place(), "expected the name of a function");
    Node node{.kind = kind, .operands = values_of(call, 1)};
    node.name = callee.symbol;
    if (!llvm::flag_tested_by(node).empty()) return program().add(std::move(node));

    const std::optional<std::string> name = definition_for(callee.symbol, node.operands);
    if (!name) {
      // Equal texts may differ in their widths, so each call has a value of its own.
      node.unknown_call = call.text();
      const size_t count = ++unknown_calls_[node.unknown_call];
      if (count > 1) node.unknown_call += fmt::format(" #{}", count);
      return program().add(std::move(node));
    }

    node.name = *name;
    const bool has_own_width = llvm::converts_floats(callee.symbol) ||
                               llvm::takes_width(semantics(), *name, node.operands.size());
    const NodeId added = program().add(std::move(node));
    if (has_own_width) {
      relate_types(callee.symbol, added);
    } else {
      share_width(added);
    }
    return added;
  }

  /// The name that the semantics has for a function or a predicate, as alive.sem explains.
  std::optional<std::string> definition_for(std::string_view helper,
                                            const std::vector<NodeId>& operands) {
    const bool is_exact = std::ranges::all_of(
        operands, [&](NodeId operand) { return program().is_constant(operand); });
    for (const std::string_view prefix : {is_exact ? "const." : "known.", "const.", ""}) {
      std::string name = fmt::format("{}{}", prefix, helper);
      if (!semantics().overloads(name).empty()) return name;
    }
    return std::nullopt;
  }

  NodeId add_operator(Node::Kind kind, std::string_view symbol, std::vector<NodeId> operands) {
    return program().add(
        {.kind = kind, .name = fmt::format("const.{}", symbol), .operands = std::move(operands)});
  }

  /// Gives one width to the operands of `id`, and to its result unless that is a truth value.
  void share_width(NodeId id) {
    const Node& node = program().nodes()[id];
    for (const NodeId operand : node.operands)
      program().unify(operand, node.kind == Node::Kind::Predicate ? node.operands.front() : id);
  }

  const Source& source_;
  std::map<Place, NodeId> inputs_;
  Side old_;
  Side new_;
  bool is_in_guard_ = false;
  /// How often each call of a helper without a meaning has occurred.
  std::map<std::string, size_t> unknown_calls_;
};

}  // namespace

void add_cases(StatedRule& rule, const Source& source, const RuleText& text) {
  RuleReader reader(source, *rule.semantics);
  rule.cases = reader.read(text);
  if (reader.has_literal_that_bounds_width()) rule.leaves_out = "widths too narrow for a literal";
  if (reader.has_open_format()) rule.leaves_out = "floats other than half, float and double";
}

}  // namespace rulesmith::alive
