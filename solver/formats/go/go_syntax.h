#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/text/infix.h"
#include "solver/formats/text/tokens.h"
#include "solver/syntax/source.h"

// The syntax of the rules of Go's SSA back end, as its generator rulegen.go reads them:
//
//   rule  ::= value [&& code] => [@block] result
//   value ::= [name:](Op [<type>] [[auxint]] [{aux}] value ...) | name | _
//
// A result is a value, in which Go code may stand for an operand.

namespace rulesmith::go {

std::vector<Token> tokenize_rules(const Source& source);

/// The tokens of one rule, which are followed by at least one more.
struct Statement {
  std::span<const Token> tokens;
  /// The positions of the `&&` that ends the left side, and of the arrow. Without a guard, both are
  /// that of the arrow.
  size_t guard;
  size_t arrow;

  Place text() const { return {tokens.front().text.begin(), tokens.back().text.end()}; }
};

/// Takes the lines of the next rule from `cursor`, which is not at its end. Throws InputError.
Statement take_statement(TokenCursor& cursor);

/// A rule at one choice of its `(a|b)` forms.
struct Alternative {
  std::string text;
  /// The first word that has such a form, as it is here. Empty if there is none.
  std::string label;
};

/// Throws InputError, and Unsupported if there are too many.
std::vector<Alternative> alternatives_of(const Source& source, const Statement& statement);

/// A piece of Go.
struct Code {
  std::span<const Token> tokens;
  /// Empty if it has a function literal, a slice or a type assertion, which are not read.
  std::optional<Infix> expression{};

  /// The identifier, if the code is no more than that. Otherwise empty.
  std::string_view name() const;
};

/// A value on either side of a rule.
struct Node {
  enum class Kind : uint8_t { Variable, Operation, Code };

  Kind kind = Kind::Variable;
  /// The variable, or the name that is given to an operation. May be empty.
  std::string_view name{};
  std::string_view op{};
  std::optional<Code> type{};
  std::optional<Code> aux_int{};
  std::optional<Code> aux{};
  std::vector<Node> operands{};
  /// Whether its operands are `...`, which stands for all of them and for the aux values.
  bool has_ellipsis = false;
  std::optional<Code> code{};

  template <class Visit>
  void for_each(const Visit& visit) const {
    visit(*this);
    for (const Node& operand : operands) operand.for_each(visit);
  }
};

struct Rule {
  Node lhs;
  std::optional<Code> guard;
  Node rhs;
  /// Whether the arrow is `->`. In such rules, of Go 1.15 and before, every AuxInt is an int64.
  bool has_untyped_aux;
};

/// Reads a statement that has no alternatives. Throws InputError.
Rule parse_rule(const Source& source, const Statement& statement);

}  // namespace rulesmith::go
