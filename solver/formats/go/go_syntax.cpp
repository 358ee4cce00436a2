#include "solver/formats/go/go_syntax.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <utility>

#include <fmt/core.h>

#include "solver/formats/semantics/semantics.h"

namespace rulesmith::go {
namespace {

constexpr auto kOperators = std::to_array<std::string_view>(
    {"==>", "<=>", "=>", "->", "...", "&&", "||", "==", "!=", "<=", ">=", "<<", ">>", "&^"});
constexpr auto kLevels =
    std::to_array<std::string_view>({"||", "&&", "== != < <= > >=", "+ - | ^", "* / % << >> & &^"});

/// The text between two tokens.
Place gap_between(const Token& first, const Token& second) {
  return {first.text.end(), second.text.begin()};
}

bool is_word_character(char character) {
  return std::isalnum(static_cast<unsigned char>(character)) != 0 || character == '_';
}

/// A `(a|b)` form, by the positions of its parentheses among the tokens of a rule.
struct Form {
  size_t open;
  size_t close;

  size_t count() const { return (close - open) / 2; }
};

/// The form that starts at `open`, if one does. It has no blanks.
std::optional<Form> form_at(std::span<const Token> tokens, size_t open) {
  if (tokens[open].text != "(") return std::nullopt;
  for (size_t i = open + 1; i + 1 < tokens.size(); i += 2) {
    const bool is_word = std::ranges::all_of(tokens[i].text, is_word_character) &&
                         gap_between(tokens[i - 1], tokens[i]).empty() &&
                         gap_between(tokens[i], tokens[i + 1]).empty();
    if (!is_word) break;
    if (tokens[i + 1].text == ")" && i > open + 1) return Form{open, i + 1};
    if (tokens[i + 1].text != "|") break;
  }
  return std::nullopt;
}

/// In an AuxInt and in the guard, `(a|b)` is an expression of Go, and no form.
std::vector<Form> forms_in(const Source& source, const Statement& statement) {
  const std::span<const Token> tokens = statement.tokens;
  std::vector<Form> forms;
  bool is_in_brackets = false;
  for (size_t i = 0; i < tokens.size(); ++i) {
    if (tokens[i].text == "[" || tokens[i].text == "]") is_in_brackets = tokens[i].text == "[";
    if (is_in_brackets || (i > statement.guard && i < statement.arrow)) continue;
    const std::optional<Form> form = form_at(tokens, i);
    if (!form) continue;
    if (!forms.empty() && form->count() != forms.front().count()) {
      source.fail({tokens[i].text.begin(), tokens[form->close].text.end()},
                  fmt::format("these are {} alternatives, and the first of the rule are {}",
                              form->count(), forms.front().count()));
    }
    forms.push_back(*form);
  }
  return forms;
}

/// The word of `text` that has the character at `position`.
std::string word_around(std::string_view text, size_t position) {
  size_t start = position;
  while (start > 0 && is_word_character(text[start - 1])) --start;
  size_t end = position;
  while (end < text.size() && is_word_character(text[end])) ++end;
  return std::string(text.substr(start, end - start));
}

/// Whether `tokens` have syntax of Go that is no part of the usual infix expressions.
bool is_beyond_infix(std::span<const Token> tokens) {
  for (size_t i = 0; i + 1 < tokens.size(); ++i) {
    const Place here = tokens[i].text;
    const Place next = tokens[i + 1].text;
    if (here == "func" || here == ":" || (here == "." && next == "(") ||
        (here == "[" && next == "]"))
      return true;
  }
  return false;
}

/// The last of `tokens` is not part of the code.
Code read_code(const Source& source, std::span<const Token> tokens) {
  Code code{tokens.first(tokens.size() - 1)};
  if (is_beyond_infix(code.tokens)) return code;
  TokenCursor cursor(source, tokens);
  code.expression = read_infix(
      cursor, {.levels = kLevels, .prefixes = "+ - ! ^ * &", .has_composite_literals = true});
  if (!cursor.at_end()) cursor.fail("expected an operator of Go");
  return code;
}

/// Reads one side of a rule.
class SideReader {
 public:
  /// The last of `tokens` is not part of the side.
  SideReader(const Source& source, std::span<const Token> tokens)
      : source_(source), tokens_(tokens), cursor_(source, tokens) {}

  Node read_match() {
    if (!cursor_.sees("(")) cursor_.fail("expected '(', which starts a rule");
    Node match = read_value(0);
    if (!cursor_.at_end()) cursor_.fail("expected '&&' or '=>'");
    return match;
  }

  Node read_result() {
    is_result_ = true;
    // The block in which the result is computed does not change its value.
    if (cursor_.sees("@")) take_word();
    if (cursor_.at_end()) cursor_.fail("expected the result of the rule");
    Node result = cursor_.sees("{") ? code_node(cursor_.take_group()) : read_value(0);
    if (!cursor_.at_end()) cursor_.fail("expected the end of the rule");
    return result;
  }

 private:
  Node code_node(std::span<const Token> tokens) const {
    return {.kind = Node::Kind::Code, .code = read_code(source_, tokens)};
  }

  /// Takes all up to the next blank outside brackets. Returns that, and one more token.
  std::span<const Token> take_word() {
    const size_t start = cursor_.position();
    do {
      if (cursor_.sees("(") || cursor_.sees("[") || cursor_.sees("{")) {
        cursor_.take_group();
      } else {
        cursor_.take();
      }
    } while (!cursor_.at_end() && !cursor_.sees(")") &&
             gap_between(tokens_[cursor_.position() - 1], tokens_[cursor_.position()]).empty());
    return tokens_.subspan(start, cursor_.position() - start + 1);
  }

  Node read_value(size_t depth) {
    constexpr size_t kDeepest = 200;
    if (depth > kDeepest) cursor_.fail(fmt::format("a value nests at most {} deep", kDeepest));
    const Token first = cursor_.peek();
    if (cursor_.sees("(")) return read_operation({}, depth);
    if (first.kind != Token::Kind::Name) cursor_.fail("expected a variable or '('");
    if (cursor_.sees(":", 1)) {
      cursor_.take();
      cursor_.take();
      return read_operation(first.text, depth);
    }

    const std::span<const Token> word = take_word();
    if (word.size() == 2) return {.name = first.text};
    if (!is_result_) source_.fail(word[1].text, "expected a blank or ')' after a variable");
    return code_node(word);
  }

  Node read_operation(std::string_view name, size_t depth) {
    cursor_.expect("(");
    if (cursor_.peek().kind != Token::Kind::Name) cursor_.fail("expected the name of an operator");
    Node node{.kind = Node::Kind::Operation, .name = name, .op = cursor_.take().text};
    if (depth == 0 && cursor_.accept("...")) {
      cursor_.expect(")");
      node.has_ellipsis = true;
      return node;
    }

    while (!cursor_.accept(")")) {
      if (cursor_.sees("<")) {
        node.type = read_code(source_, take_type());
      } else if (cursor_.sees("[")) {
        node.aux_int = read_code(source_, cursor_.take_group());
      } else if (cursor_.sees("{")) {
        node.aux = read_code(source_, cursor_.take_group());
      } else {
        node.operands.push_back(read_value(depth + 1));
      }
    }
    return node;
  }

  /// As `take_group`, for `<` and `>`.
  std::span<const Token> take_type() {
    const Token open = cursor_.take();
    const size_t start = cursor_.position();
    while (!cursor_.accept(">")) {
      if (cursor_.at_end()) source_.fail(open.text, "this '<' is never closed");
      cursor_.take();
    }
    return cursor_.since(start);
  }

  const Source& source_;
  std::span<const Token> tokens_;
  TokenCursor cursor_;
  bool is_result_ = false;
};

}  // namespace

std::vector<Token> tokenize_rules(const Source& source) {
  return tokenize(source, source.text(), {.operators = kOperators});
}

Statement take_statement(TokenCursor& cursor) {
  const size_t start = cursor.position();
  std::optional<size_t> guard;
  std::optional<size_t> arrow;
  std::vector<Place> open;
  while (!cursor.at_end()) {
    const size_t position = cursor.position() - start;
    const Token token = cursor.take();
    if (token.text == "(") open.push_back(token.text);
    if (token.text == ")" && open.empty()) cursor.source().fail(token.text, "this ')' has no '('");
    if (token.text == ")") open.pop_back();
    if (token.text == "&&" && !guard && !arrow) guard = position;
    if (token.text == "==>" || token.text == "<=>")
      cursor.source().fail(token.text, "expected '=>', which is the arrow of Go's rules");
    if (token.text == "=>" || token.text == "->") {
      if (!open.empty()) break;
      if (arrow) cursor.source().fail(token.text, "a rule has only one arrow");
      arrow = position;
      continue;
    }

    const bool is_complete = arrow && open.empty();
    if (is_complete &&
        (cursor.at_end() || gap_between(token, cursor.peek()).find('\n') != Place::npos))
      return {cursor.since(start), guard.value_or(*arrow), *arrow};
  }
  if (!open.empty()) cursor.source().fail(open.back(), "this '(' is never closed");
  cursor.source().fail(cursor.since(start).back().text,
                       arrow ? "expected the result of the rule after this"
                             : "expected '=>' and the result of the rule after this");
}

std::vector<Alternative> alternatives_of(const Source& source, const Statement& statement) {
  constexpr size_t kMostAlternatives = 64;
  const std::vector<Form> forms = forms_in(source, statement);
  const size_t count = forms.empty() ? 1 : forms.front().count();
  if (count > kMostAlternatives) throw Unsupported("too many alternatives");

  std::vector<Alternative> alternatives(count);
  for (size_t i = 0; i < count; ++i) {
    std::string& text = alternatives[i].text;
    const auto* copied = statement.text().begin();
    for (const Form& form : forms) {
      text.append(copied, statement.tokens[form.open].text.begin());
      text += statement.tokens[form.open + 1 + 2 * i].text;
      copied = statement.tokens[form.close].text.end();
    }
    text.append(copied, statement.text().end());
    if (forms.empty()) break;
    const auto first = statement.tokens[forms.front().open].text.begin() - statement.text().begin();
    alternatives[i].label = word_around(text, static_cast<size_t>(first));
  }
  return alternatives;
}

std::string_view Code::name() const {
  return tokens.size() == 1 && tokens[0].kind == Token::Kind::Name ? tokens[0].text : "";
}

Rule parse_rule(const Source& source, const Statement& statement) {
  const std::span<const Token> tokens(statement.tokens.data(), statement.tokens.size() + 1);
  const Token& arrow = tokens[statement.arrow];
  Node lhs = SideReader(source, tokens.first(statement.guard + 1)).read_match();
  std::optional<Code> guard;
  if (statement.guard < statement.arrow)
    guard = read_code(source, tokens.first(statement.arrow + 1).subspan(statement.guard + 1));
  Node rhs = SideReader(source, tokens.subspan(statement.arrow + 1)).read_result();
  if (lhs.has_ellipsis != rhs.has_ellipsis)
    source.fail(arrow.text, "'...' must stand on both sides of a rule, or on neither");
  return {std::move(lhs), std::move(guard), std::move(rhs), arrow.text == "->"};
}

}  // namespace rulesmith::go
