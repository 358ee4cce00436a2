#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/text/tokens.h"

// Expressions as the languages of the C family write them.

namespace rulesmith {

/// An expression without its parentheses. It points into the tokens that it was read from.
struct Infix {
  enum class Kind : uint8_t {
    Name,
    Number,
    Quoted,
    Prefix,       // symbol operand
    Binary,       // operand symbol operand
    Member,       // operand.symbol, and likewise with `->` and `::`
    Call,         // operand(operand, ...)
    Index,        // operand[operand, ...]
    Braces,       // operand{...}, or {...} with no operand. What is between them is not read.
    Conditional,  // operand ? operand : operand
  };

  Kind kind;
  /// The leaf, the operator, or the name of the member.
  Place symbol;
  std::vector<Infix> operands{};
  /// All tokens of the expression.
  std::span<const Token> tokens{};

  bool is(Kind other) const { return kind == other; }
  /// The expression as it is written, on one line.
  std::string text() const { return on_one_line(tokens); }
  Place place() const { return {tokens.front().text.begin(), tokens.back().text.end()}; }
  /// As in `math.MaxInt8`, if this is a name or a chain of members, whose separators become dots.
  /// Otherwise empty.
  std::string path() const;
};

struct InfixRules {
  /// The binary operators, a level to a string with spaces between them, from loose to tight. All
  /// associate to the left.
  std::span<const std::string_view> levels;
  /// The prefix operators, likewise. They bind more tightly than any binary one.
  std::string_view prefixes;
  /// Whether `{` after an operand continues it, as in Go's composite literals.
  bool has_composite_literals = false;
};

/// Reads the longest expression at `cursor`. Throws InputError.
Infix read_infix(TokenCursor& cursor, const InfixRules& rules);

}  // namespace rulesmith
