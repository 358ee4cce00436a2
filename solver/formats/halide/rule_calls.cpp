#include "solver/formats/halide/rule_calls.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

// Only as much of C++ is understood as says when a call is reached: blocks, `if`, `else`, `return`,
// `&&` and `||`. That the rules before a call have failed is not taken as a condition.

namespace rulesmith::halide {
namespace {

constexpr size_t kDeepestNesting = 300;
constexpr size_t kMostConditions = 500;

/// The end of the directive that begins at `start`.
size_t end_of_directive(std::string_view text, size_t start) {
  size_t end = text.find('\n', start);
  while (end != std::string_view::npos &&
         (text.substr(0, end).ends_with('\\') || text.substr(0, end).ends_with("\\\r")))
    end = text.find('\n', end + 1);
  return std::min(end, text.size());
}

bool is_rule_call_at(TokenRun tokens, size_t i) {
  if (i + 2 >= tokens.size() || tokens[i].text != "rewrite" || tokens[i + 1].text != "(")
    return false;
  if (i == 0) return true;
  const Token& before = tokens[i - 1];
  if (before.kind == Token::Kind::Name) return before.text == "return" || before.text == "else";
  return before.text != "." && before.text != "->" && before.text != "::";
}

bool has_rule_call(TokenRun tokens) {
  for (size_t i = 0; i < tokens.size(); ++i) {
    if (is_rule_call_at(tokens, i)) return true;
  }
  return false;
}

/// Takes a token, or a whole group.
void skip_item(TokenCursor& cursor) {
  if (cursor.sees("(") || cursor.sees("[") || cursor.sees("{")) {
    cursor.take_group();
  } else {
    cursor.take();
  }
}

class CallFinder {
 public:
  explicit CallFinder(const Source& source) : source_(source) {}

  /// Returns whether the block always ends with a `return`.
  bool read_block(TokenRun tokens, Surroundings around, size_t depth) {
    TokenCursor cursor(source_, tokens);
    bool returns = false;
    while (!cursor.at_end()) returns = read_statement(tokens, cursor, around, depth);
    return returns;
  }

  std::vector<RuleCall> take_calls() { return std::move(calls_); }

 private:
  void check_limits(TokenRun tokens, const Surroundings& around, size_t depth) const {
    if (depth > kDeepestNesting) source_.refuse(tokens.front().text, "this is nested too deep");
    if (around.conditions.size() + around.flags.size() > kMostConditions)
      source_.refuse(tokens.front().text, "too many conditions lead here");
  }

  /// The parts of `tokens` between the separators that are in no group.
  std::vector<TokenRun> split(TokenRun tokens, std::string_view separator) const {
    std::vector<TokenRun> parts;
    TokenCursor cursor(source_, tokens);
    size_t start = 0;
    while (!cursor.at_end()) {
      if (cursor.accept(separator)) {
        parts.push_back(cursor.since(start));
        start = cursor.position();
      } else {
        skip_item(cursor);
      }
    }
    parts.push_back(tokens.subspan(start));
    return parts;
  }

  /// `cursor` moves in `tokens`. Returns whether the statement always returns.
  bool read_statement(TokenRun tokens, TokenCursor& cursor, Surroundings& around, size_t depth) {
    check_limits(tokens.subspan(cursor.position()), around, depth);
    if (cursor.sees("{")) return read_block(cursor.take_group(), around, depth + 1);
    if (cursor.accept("if")) return read_if(tokens, cursor, around, depth + 1);

    const bool returns = cursor.accept("return");
    const size_t start = cursor.position();
    while (!cursor.at_end() && !cursor.sees(";") && !cursor.sees("{") && !cursor.sees("if"))
      skip_item(cursor);
    const TokenRun statement = tokens.subspan(start, cursor.position() - start + 1);
    cursor.accept(";");

    const TokenRun value = split(statement, "=").back();
    if (has_rule_call(value)) {
      read_expression(value, around, depth + 1);
    } else {
      note_declaration(statement, value, around);
    }
    return returns;
  }

  bool read_if(TokenRun tokens, TokenCursor& cursor, Surroundings& around, size_t depth) {
    cursor.accept("constexpr");
    const TokenRun test = cursor.take_group();
    const bool has_rules = has_rule_call(test);
    if (has_rules) read_expression(test, around, depth);
    const auto read_branch = [&](bool holds) {
      Surroundings inner = around;
      if (!has_rules) inner.conditions.push_back({test, holds, false});
      return read_statement(tokens, cursor, inner, depth);
    };

    const bool first_returns = read_branch(true);
    const bool second_returns = cursor.accept("else") && read_branch(false);
    if (first_returns && !has_rules) around.conditions.push_back({test, false, true});
    return first_returns && second_returns;
  }

  /// Notes `bool name = value` and `auto rewrite = rewriter(root(operand, ...), ...)`.
  void note_declaration(TokenRun statement, TokenRun value, Surroundings& around) const {
    TokenCursor head(source_, statement);
    head.accept("const");
    // A flag that starts as a literal is one that is changed later.
    if (head.sees("bool") && head.sees("=", 2) && value.size() > 2)
      around.flags.push_back({head.peek(1).text, value});
    if (!head.sees("rewrite", 1) || !head.sees("=", 2)) return;

    TokenCursor cursor(source_, value);
    while (!cursor.at_end() && !cursor.sees("rewriter")) cursor.take();
    if (!cursor.accept("rewriter") || !cursor.accept("(")) return;
    while (!cursor.at_end() && !cursor.sees("(") && !cursor.sees(",")) cursor.take();
    around.operands.assign(1, std::string());
    if (!cursor.sees("(")) return;
    around.operands.clear();
    for (const TokenRun operand : split(cursor.take_group(), ","))
      around.operands.push_back(on_one_line(operand.first(operand.size() - 1)));
  }

  void read_expression(TokenRun tokens, Surroundings around, size_t depth) {
    // Which branch of a `?:` has the call is left open.
    if (split(tokens, "?").size() > 1) around.conditions.push_back({tokens, true, false});
    for (const TokenRun alternative : split(tokens, "||")) {
      check_limits(alternative, around, depth);
      if (has_rule_call(alternative)) {
        read_conjunction(alternative, around, depth);
      } else if (alternative.size() > 1) {
        around.conditions.push_back({alternative, false, false});
      }
    }
  }

  void read_conjunction(TokenRun tokens, Surroundings around, size_t depth) {
    // A test after a call counts too, since the result is dropped if it fails.
    const std::vector<TokenRun> parts = split(tokens, "&&");
    for (const TokenRun part : parts) {
      check_limits(part, around, depth);
      if (part.size() > 1 && !has_rule_call(part)) around.conditions.push_back({part, true, false});
    }
    for (const TokenRun part : parts) {
      if (has_rule_call(part)) read_operand(part, around, depth);
    }
  }

  /// Reads a call, or a group with calls in it, such as that of EVAL_IN_LAMBDA.
  void read_operand(TokenRun tokens, const Surroundings& around, size_t depth) {
    TokenCursor cursor(source_, tokens);
    while (!cursor.at_end()) {
      if (is_rule_call_at(tokens, cursor.position())) {
        read_call(cursor, around);
      } else if (cursor.sees("{")) {
        read_block(cursor.take_group(), around, depth + 1);
      } else if (cursor.sees("(")) {
        read_expression(cursor.take_group(), around, depth + 1);
      } else {
        cursor.take();
      }
    }
  }

  void read_call(TokenCursor& cursor, const Surroundings& around) {
    const size_t start = cursor.position();
    const Token name = cursor.take();
    TokenCursor inside(source_, cursor.take_group());
    std::vector<Infix> arguments;
    do {
      arguments.push_back(read_cpp_expression(inside));
    } while (inside.accept(","));
    if (!inside.at_end()) inside.fail("expected ',' or ')'");
    if (arguments.size() != 2 && arguments.size() != 3)
      source_.fail(name.text,
                   "expected rewrite(before, after) or rewrite(before, after, predicate)");
    calls_.push_back(
        {cursor.text_since(start), on_one_line(cursor.since(start)), std::move(arguments), around});
  }

  const Source& source_;
  std::vector<RuleCall> calls_;
};

}  // namespace

std::vector<Token> cpp_tokens(const Source& source) {
  static constexpr auto kOperators =
      std::to_array<std::string_view>({"&&", "||", "==", "!=", "<=", ">=", "<<", ">>", "->", "::"});
  const std::string_view text = source.text();
  const std::vector<Token> all = tokenize(source, text, {.operators = kOperators});

  std::vector<Token> kept;
  size_t resume = 0;
  size_t off = 0;  // How many `#if`s are open, from an `#if 0` on.
  for (size_t i = 0; i + 1 < all.size(); ++i) {
    const auto offset = static_cast<size_t>(all[i].text.data() - text.data());
    if (offset < resume) continue;
    if (all[i].text != "#") {
      if (off == 0) kept.push_back(all[i]);
      continue;
    }
    resume = end_of_directive(text, offset);
    const Place word = all[i + 1].text;
    if (word.starts_with("if") && (off > 0 || (word == "if" && all[i + 2].text == "0"))) {
      ++off;
    } else if ((off > 0 && word == "endif") || (off == 1 && word.starts_with("el"))) {
      --off;
    }
  }
  kept.push_back(all.back());
  return kept;
}

Infix read_cpp_expression(TokenCursor& cursor) {
  static constexpr auto kLevels = std::to_array<std::string_view>(
      {"||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"});
  return read_infix(cursor, {.levels = kLevels, .prefixes = "! - ~ & *"});
}

std::vector<RuleCall> find_rule_calls(const Source& source, TokenRun tokens) {
  if (!has_rule_call(tokens)) return {};
  CallFinder finder(source);
  finder.read_block(tokens, Surroundings(), 0);
  return finder.take_calls();
}

}  // namespace rulesmith::halide
