#pragma once

#include <optional>

#include "solver/syntax/sexpr.h"
#include "solver/term/value.h"

namespace rulesmith {

/// The value that `expr` spells, if it is a literal. `(- 1)` and `(/ 1 2)` count as literals, since
/// SMT-LIB has no other way to write those numbers. Throws InputError.
std::optional<Value> parse_literal(const Source& source, const SExpr& expr);

/// A fraction as rule files write it: 1/2, -3/1.
std::optional<Rational> parse_ratio(std::string_view text);

/// A numeral from `low` to `high`, which an error calls `what`.
uint32_t parse_bounded(const Source& source, const SExpr& expr, std::string_view what, uint32_t low,
                       uint32_t high);

}  // namespace rulesmith
