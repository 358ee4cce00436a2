#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/text/infix.h"
#include "solver/formats/text/tokens.h"
#include "solver/syntax/source.h"

// Finds the calls of `rewrite` in C++, and the conditions under which each is reached.

namespace rulesmith::halide {

/// Some tokens and the one that follows them, as a TokenCursor needs it.
using TokenRun = std::span<const Token>;

/// A C++ expression whose truth is known at a call.
struct PathCondition {
  TokenRun tokens;
  bool holds = true;
  /// Whether it is that of an earlier `if` that returns. Only its tests of types count.
  bool is_early_return = false;
};

/// A local `bool`, and the expression that it is set to.
struct LocalFlag {
  std::string_view name;
  TokenRun tokens;
};

struct Surroundings {
  std::vector<PathCondition> conditions{};
  std::vector<LocalFlag> flags{};
  /// The operands of the root in the declaration of the rewriter. Empty if there is none.
  std::vector<std::string> operands{};
};

struct RuleCall {
  /// From `rewrite` to its closing parenthesis.
  Place text;
  std::string name;
  /// The two sides, and perhaps a predicate.
  std::vector<Infix> arguments;
  Surroundings around;
};

/// The tokens of a C++ file, without its directives and without what `#if 0` turns off.
std::vector<Token> cpp_tokens(const Source& source);
/// Reads an expression of C++. Throws InputError.
Infix read_cpp_expression(TokenCursor& cursor);
/// The calls in the order of the file. They point into `tokens`. Throws InputError.
std::vector<RuleCall> find_rule_calls(const Source& source, TokenRun tokens);

}  // namespace rulesmith::halide
