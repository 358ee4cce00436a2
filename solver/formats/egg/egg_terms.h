#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "solver/formats/stated_rule.h"
#include "solver/syntax/sexpr.h"

// The terms of e-graph tools: s-expressions without sorts. egg's text form, its Rust macros and
// egglog differ in what is around them.

namespace rulesmith {

struct EggDialect {
  /// The sort of the variables, but for those that an operator forces into another.
  Sort sort;
  /// Whether a variable is written without `?`, so that every word is one.
  bool has_bare_variables = false;
  /// Whether an integer serves as a truth value, and a truth value as 0 or 1, as in C.
  bool has_truthy_numbers = true;
  /// Whether a symbol that does not fit its operands is an error, and not just unsupported.
  bool is_strict = false;
  /// The terms that names stand for.
  std::map<std::string_view, SExpr> globals{};
  /// If there is this function, it gives the types of a constructor's operands: each is a type of
  /// the semantics, or `?` for a term. It gives nothing for a primitive, and throws Unsupported at
  /// a constructor that has no meaning because of its types.
  std::function<std::optional<std::vector<Type>>(std::string_view name)> declared_operands{};
};

/// The parts of a rule.
struct EggRule {
  SExpr lhs;
  SExpr rhs;
  std::vector<SExpr> guards{};
  bool goes_both_ways = false;
  /// Terms that must have a value, whichever it is.
  std::vector<SExpr> present{};
};

/// Reads a rule, and leaves its name, place and text blank. If all its operators are total, it has
/// only SMT-LIB's. Throws InputError.
StatedRule read_egg_rule(const Source& source, const std::shared_ptr<const Semantics>& semantics,
                         const EggDialect& dialect, const EggRule& rule);

/// The sort that a comment `rulesmith-sort: SORT` names. Throws InputError.
std::optional<Sort> sort_in_comment(const Source& source);
/// That comment, without its opener.
std::string comment_on_sort(Sort sort);

}  // namespace rulesmith
