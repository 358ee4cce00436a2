#include "solver/formats/egg_rust/macro_reader.h"

#include <algorithm>
#include <array>
#include <deque>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "solver/formats/egg/egg_terms.h"
#include "solver/formats/text/line_counter.h"
#include "solver/formats/text/lisp.h"
#include "solver/formats/text/tokens.h"

// A rule reads `rw!(name; "left" => "right" if guard ...)`, or has `<=>` as its arrow. A guard such
// as `helpers::is_pos("?c")` is read as the term `(is_pos ?c)`.

namespace rulesmith {
namespace {

constexpr auto kRustOperators = std::to_array<std::string_view>({"=>", "<=>", "::"});

/// What is between the quotes of a string.
Place inside_quotes(Place quoted) {
  const size_t open = quoted.find('"');
  return quoted.substr(open + 1, quoted.rfind('"') - open - 1);
}

bool is_string(std::span<const Token> tokens) {
  return tokens.size() == 1 && tokens[0].kind == Token::Kind::Quoted &&
         (tokens[0].text.starts_with('"') || tokens[0].text.starts_with('r'));
}

Place place_of(std::span<const Token> tokens) {
  return {tokens.front().text.begin(), tokens.back().text.end()};
}

/// Reads what is between the brackets of one macro.
class MacroReader {
 public:
  MacroReader(const Source& source, std::span<const Token> inside, const Semantics& semantics)
      : source_(source), cursor_(source, inside), semantics_(semantics) {}

  /// Sets the name of `rule`. Throws Unsupported if a side is no pattern.
  EggRule read(StatedRule& rule) {
    const std::span<const Token> name = take_until({";"}, "the name of the rule");
    rule.name = is_string(name) ? std::string(inside_quotes(name[0].text)) : on_one_line(name);
    cursor_.expect(";");
    const std::span<const Token> left = take_until({"=>", "<=>"}, "the left side");
    if (cursor_.at_end()) cursor_.fail("expected => or <=>");
    const bool goes_both_ways = cursor_.take().text == "<=>";
    const std::span<const Token> right = take_until({"if"}, "the right side");
    sides_end_ = right.back().text.end();
    if (!is_string(left) || !is_string(right)) throw Unsupported("a side that is Rust code");

    EggRule parts{read_pattern(left[0].text), read_pattern(right[0].text), {}, goes_both_ways};
    while (cursor_.accept("if")) parts.guards.push_back(read_guard(take_until({"if"}, "a guard")));
    return parts;
  }

  const char* sides_end() const { return sides_end_; }

 private:
  /// Takes at least one token, and stops at one of `stops` that is outside brackets.
  static std::span<const Token> take_until(TokenCursor& cursor,
                                           std::initializer_list<std::string_view> stops,
                                           std::string_view what) {
    const size_t start = cursor.position();
    const auto is_next = [&](std::string_view text) { return cursor.sees(text); };
    while (!cursor.at_end() && std::ranges::none_of(stops, is_next)) {
      if (is_next("(") || is_next("[") || is_next("{")) {
        cursor.take_group();
      } else {
        cursor.take();
      }
    }
    if (cursor.position() == start) cursor.fail(fmt::format("expected {}", what));
    return cursor.since(start);
  }
  std::span<const Token> take_until(std::initializer_list<std::string_view> stops,
                                    std::string_view what) {
    return take_until(cursor_, stops, what);
  }

  /// As egg does, this reads one expression and ignores any `)` after it. A `\` may end a line.
  SExpr read_pattern(Place quoted) {
    if (quoted.find("\\\"") != Place::npos && !quoted.starts_with('r'))
      throw Unsupported("a string with quotes inside a pattern");
    LispReader& reader = readers_.emplace_back(source_, inside_quotes(quoted),
                                               LispRules{.line_comments = {"\\\n", "\\\r"}});
    const SExpr pattern = reader.next("a pattern");
    const Place rest(pattern.text().end(), inside_quotes(quoted).end());
    const size_t extra = rest.find_first_not_of(") \t\r\n\\");
    if (extra != Place::npos) source_.fail(rest.substr(extra), "expected the end of the pattern");
    return pattern;
  }

  /// A guard that is no call of a function is a symbol, which has no meaning.
  SExpr read_guard(std::span<const Token> tokens) {
    const SExpr opaque(SExpr::Kind::Symbol, place_of(tokens));
    TokenCursor cursor(source_, {tokens.data(), tokens.size() + 1});
    Token last = cursor.take();
    while (last.kind == Token::Kind::Name && cursor.accept("::")) last = cursor.take();
    if (last.kind != Token::Kind::Name || !cursor.sees("(")) return opaque;
    const Place path = cursor.text_since(0);
    TokenCursor operands(source_, cursor.take_group());
    cursor.accept(",");
    if (!cursor.at_end()) return opaque;

    const Place name = semantics_.overloads(path).empty() ? last.text : path;
    std::vector<SExpr>& items = lists_.emplace_back(std::vector{SExpr(SExpr::Kind::Symbol, name)});
    while (!operands.at_end()) {
      const std::span<const Token> operand = take_until(operands, {","}, "an operand");
      operands.accept(",");
      if (!is_string(operand) || semantics_.overloads(name).empty()) {
        items.emplace_back(SExpr::Kind::Symbol, place_of(operand));
      } else if (takes_string(name, items.size() - 1)) {
        items.emplace_back(SExpr::Kind::String, operand[0].text);
      } else {
        items.push_back(read_pattern(operand[0].text));
      }
    }
    return items.size() == 1 ? items.front() : SExpr(SExpr::Kind::List, place_of(tokens), items);
  }

  bool takes_string(std::string_view name, size_t position) const {
    return std::ranges::any_of(semantics_.overloads(name), [&](uint32_t number) {
      const Operation& operation = semantics_.operation(number);
      return position < operation.arity() &&
             operation.operand_types[position].sort == GradualSort{.sort = Sort::string()};
    });
  }

  const Source& source_;
  TokenCursor cursor_;
  const Semantics& semantics_;
  const char* sides_end_ = nullptr;
  /// These own the items of the expressions.
  std::deque<LispReader> readers_;
  std::deque<std::vector<SExpr>> lists_;
};

/// `whole` is the text of the macro, and `inside` is as `take_group` gives it.
StatedRule read_macro(const Source& source, Place whole, std::span<const Token> inside, Sort sort,
                      const std::shared_ptr<const Semantics>& semantics) {
  MacroReader reader(source, inside, *semantics);
  StatedRule named{.semantics = semantics};
  try {
    StatedRule rule = read_egg_rule(source, semantics, {.sort = sort}, reader.read(named));
    const std::string sides(whole.begin(), reader.sides_end());
    const std::string closer(inside.back().text);
    rule.name = named.name;
    rule.new_guard = {sides + " if ", closer, sides + closer};
    rule.added_guard = {std::string(whole.begin(), inside[inside.size() - 2].text.end()) + " if ",
                        closer};
    return rule;
  } catch (const Unsupported& lacking) {
    named.cases.push_back(unsupported_case(lacking.what()));
    return named;
  }
}

}  // namespace

std::vector<StatedRule> read_egg_macros(const Source& source, Sort sort,
                                        const std::shared_ptr<const Semantics>& semantics) {
  const std::vector<Token> tokens =
      tokenize(source, source.text(), {.operators = kRustOperators, .nests_comments = true});
  TokenCursor cursor(source, tokens);
  LineCounter lines(source);
  std::vector<StatedRule> rules;
  while (!cursor.at_end()) {
    const size_t start = cursor.position();
    const Token token = cursor.take();
    if (token.text == "macro_rules" && cursor.accept("!")) {
      cursor.take();
      cursor.take_group();
    }
    if ((token.text != "rw" && token.text != "rewrite") || !cursor.accept("!")) continue;
    if (!cursor.sees("(") && !cursor.sees("[") && !cursor.sees("{")) continue;

    const std::span<const Token> inside = cursor.take_group();
    const Place whole = cursor.text_since(start);
    StatedRule& rule = rules.emplace_back(read_macro(source, whole, inside, sort, semantics));
    rule.file = source.name();
    rule.line = lines.line_of(whole);
    rule.text = whole;
    rule.offset = lines.offset_of(whole);
  }
  return rules;
}

}  // namespace rulesmith
