#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "solver/syntax/source.h"
#include "solver/term/rational.h"

// The declarations of ISLE files, as trees that point into the text of those files.

namespace rulesmith::isle {

/// A pattern or an expression.
struct Expr {
  enum class Kind : uint8_t {
    Wildcard,
    Variable,
    Number,
    Term,     // (name item ...), or a constant such as `$I8` or `true`
    Binding,  // name @ item
    Let,      // The items are LetItems, and then the body.
    LetItem,  // (name type item)
  };

  Kind kind = Kind::Wildcard;
  Place text{};
  std::string_view name{};
  std::string_view type{};
  Rational number{};
  std::vector<Expr> items{};
};

/// An `if-let`. An `if` has the pattern `_`.
struct Clause {
  Place text;
  Expr pattern;
  Expr value;
};

struct Rule {
  Place text{};
  std::string_view name{};
  int priority = 0;
  Expr lhs{};
  std::vector<Clause> clauses{};
  Expr rhs{};
};

/// What the files say about one term.
struct Term {
  bool is_declared = false;
  bool is_partial = false;
  /// Whether every rule that matches gives a result, and not only the first.
  bool is_multi = false;
  std::vector<std::string_view> parameter_types{};
  std::string_view result_type{};
  /// The highest priority comes first.
  std::vector<Rule> rules{};
  /// Of an `(extractor ...)`: its head, and the pattern that this stands for. Else empty.
  std::vector<Expr> macro{};
};

/// A file, with the definitions of the files around it.
class Program {
 public:
  /// `source` must outlive the program. Throws InputError.
  explicit Program(const Source& source);

  /// The file's own rules that rewrite instructions, as those of `simplify` do.
  const std::vector<Rule>& rewrites() const { return rewrites_; }
  /// A blank term if the files do not mention `name`.
  const Term& term(std::string_view name) const;
  /// The term of a `(convert from to term)`, or nothing.
  std::string_view converter(std::string_view from, std::string_view to) const;

 private:
  /// Returns the rules that rewrite instructions.
  std::vector<Rule> add(const Source& source);

  std::deque<Source> neighbours_;
  std::vector<Rule> rewrites_;
  std::map<std::string_view, Term> terms_;
  std::map<std::pair<std::string_view, std::string_view>, std::string_view> converters_;
};

}  // namespace rulesmith::isle
