#pragma once

#include <optional>

#include "solver/syntax/sexpr.h"
#include "solver/term/value.h"

// Reads the literals of SMT-LIB: Booleans, numbers, bit-vectors and strings.

namespace rulesmith {

/// The value that `expr` spells, if it is a literal. `(- 1)` and `(/ 1 2)` count as literals, since
/// SMT-LIB has no other way to write those numbers. Throws InputError.
std::optional<Value> parse_literal(const Source& source, const SExpr& expr);

/// The fraction that `text` spells in the way of rule files, such as 1/2 or -3/1, if it spells one.
std::optional<Rational> parse_ratio(std::string_view text);

/// The value of the numeral `expr`. Throws InputError, whose message calls the numeral `what`,
/// unless it is from `low` to `high`.
uint32_t parse_bounded(const Source& source, const SExpr& expr, std::string_view what, uint32_t low,
                       uint32_t high);

}  // namespace rulesmith
