#include "solver/formats/text/infix.h"

#include <algorithm>
#include <optional>
#include <utility>

#include <fmt/core.h>

// Precedence climbing.

namespace rulesmith {
namespace {

/// Whether `word` is among the words of `list`.
bool lists_word(std::string_view list, std::string_view word) {
  while (!list.empty()) {
    const std::string_view first = list.substr(0, list.find(' '));
    if (first == word) return true;
    list.remove_prefix(std::min(first.size() + 1, list.size()));
  }
  return false;
}

class InfixReader {
 public:
  InfixReader(TokenCursor& cursor, const InfixRules& rules) : cursor_(cursor), rules_(rules) {}

  /// `depth` bounds both the recursion of the reader and the height of the tree.
  Infix read_expression(size_t depth) {
    const size_t start = cursor_.position();
    Infix test = read_binary(0, depth);
    if (!cursor_.sees("?")) return test;
    Infix result = over(Infix::Kind::Conditional, cursor_.take().text, std::move(test));
    result.operands.push_back(read_expression(depth + 1));
    cursor_.expect(":");
    result.operands.push_back(read_expression(depth + 1));
    result.tokens = cursor_.since(start);
    return result;
  }

 private:
  static Infix over(Infix::Kind kind, Place symbol, Infix first) {
    Infix result{kind, symbol};
    result.operands.push_back(std::move(first));
    return result;
  }

  void check_depth(size_t depth) const {
    constexpr size_t kDeepest = 900;
    if (depth > kDeepest)
      cursor_.fail(fmt::format("an expression nests at most {} deep", kDeepest));
  }

  std::optional<size_t> next_level() const {
    if (cursor_.peek().kind != Token::Kind::Punctuation) return std::nullopt;
    for (size_t level = 0; level < rules_.levels.size(); ++level) {
      if (lists_word(rules_.levels[level], cursor_.peek().text)) return level;
    }
    return std::nullopt;
  }

  Infix read_binary(size_t loosest, size_t depth) {
    const size_t start = cursor_.position();
    Infix left = read_prefixed(depth);
    for (auto level = next_level(); level && *level >= loosest; level = next_level()) {
      ++depth;
      left = over(Infix::Kind::Binary, cursor_.take().text, std::move(left));
      left.operands.push_back(read_binary(*level + 1, depth));
      left.tokens = cursor_.since(start);
    }
    return left;
  }

  Infix read_prefixed(size_t depth) {
    check_depth(depth);
    const size_t start = cursor_.position();
    const Token token = cursor_.peek();
    if (token.kind == Token::Kind::Punctuation && lists_word(rules_.prefixes, token.text)) {
      cursor_.take();
      Infix result = over(Infix::Kind::Prefix, token.text, read_prefixed(depth + 1));
      result.tokens = cursor_.since(start);
      return result;
    }

    Infix result = read_primary(depth);
    while (read_suffix(result, depth)) {
      result.tokens = cursor_.since(start);
      ++depth;
      check_depth(depth);
    }
    return result;
  }

  Infix read_primary(size_t depth) {
    const size_t start = cursor_.position();
    const Token token = cursor_.peek();
    Infix result{Infix::Kind::Name, token.text};
    if (cursor_.accept("(")) {
      result = read_expression(depth + 1);
      cursor_.expect(")");
    } else if (cursor_.sees("{")) {
      cursor_.take_group();
      result.kind = Infix::Kind::Braces;
    } else if (token.kind == Token::Kind::Punctuation || token.kind == Token::Kind::End) {
      cursor_.fail("expected an expression");
    } else {
      cursor_.take();
      if (token.kind == Token::Kind::Number) result.kind = Infix::Kind::Number;
      if (token.kind == Token::Kind::Quoted) result.kind = Infix::Kind::Quoted;
    }
    result.tokens = cursor_.since(start);
    return result;
  }

  /// Puts a member, a call, an index or braces around `operand`, if one follows.
  bool read_suffix(Infix& operand, size_t depth) {
    const Place symbol = cursor_.peek().text;
    if (cursor_.accept(".") || cursor_.accept("->") || cursor_.accept("::")) {
      if (cursor_.peek().kind != Token::Kind::Name) cursor_.fail("expected the name of a member");
      operand = over(Infix::Kind::Member, cursor_.take().text, std::move(operand));
    } else if (cursor_.accept("(")) {
      operand = over(Infix::Kind::Call, symbol, std::move(operand));
      read_list(")", operand, depth);
    } else if (cursor_.accept("[")) {
      operand = over(Infix::Kind::Index, symbol, std::move(operand));
      read_list("]", operand, depth);
    } else if (rules_.has_composite_literals && cursor_.sees("{")) {
      cursor_.take_group();
      operand = over(Infix::Kind::Braces, symbol, std::move(operand));
    } else {
      return false;
    }
    return true;
  }

  void read_list(std::string_view closer, Infix& parent, size_t depth) {
    while (!cursor_.accept(closer)) {
      parent.operands.push_back(read_expression(depth + 1));
      if (!cursor_.sees(closer) && !cursor_.accept(","))
        cursor_.fail(fmt::format("expected ',' or '{}'", closer));
    }
  }

  TokenCursor& cursor_;
  const InfixRules& rules_;
};

}  // namespace

std::string Infix::path() const {
  if (is(Kind::Name)) return std::string(symbol);
  const std::string owner = is(Kind::Member) ? operands[0].path() : "";
  return owner.empty() ? "" : fmt::format("{}.{}", owner, symbol);
}

Infix read_infix(TokenCursor& cursor, const InfixRules& rules) {
  return InfixReader(cursor, rules).read_expression(0);
}

}  // namespace rulesmith
