#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <utility>

#include "solver/syntax/sexpr.h"
#include "solver/term/value.h"

// Reads the literals of SMT-LIB: Booleans, numbers, bit-vectors, strings and floats.

namespace rulesmith {

/// The value that `expr` spells, if it is a literal. `(- 1)` and `(/ 1 2)` count as literals, since
/// SMT-LIB has no other way to write those numbers. Throws InputError.
std::optional<Value> parse_literal(const Source& source, const SExpr& expr);

/// The short and the long name of each rounding mode, in the order of RoundingMode.
constexpr auto kRoundingModeNames = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"RNE", "roundNearestTiesToEven"},
    {"RNA", "roundNearestTiesToAway"},
    {"RTP", "roundTowardPositive"},
    {"RTN", "roundTowardNegative"},
    {"RTZ", "roundTowardZero"},
});

// The next two are no literals to `parse_literal`, since a file may give their names a meaning of
// its own.

/// The rounding mode that has this name, if there is one.
std::optional<RoundingMode> find_rounding_mode(std::string_view name);
/// The float that `expr` spells, if it is `fp` applied to three literals of a valid format.
std::optional<Float> parse_float_fields(const Source& source, const SExpr& expr);

/// The format of `(_ name exponent-bits precision)`. Throws InputError if there is no such format.
FloatFormat parse_format(const Source& source, const SExpr& indexed);

/// The fraction that `text` spells in the way of rule files, such as 1/2 or -3/1, if it spells one.
std::optional<Rational> parse_ratio(std::string_view text);

/// The value of the numeral `expr`. Throws InputError, whose message calls the numeral `what`,
/// unless it is from `low` to `high`.
uint32_t parse_bounded(const Source& source, const SExpr& expr, std::string_view what, uint32_t low,
                       uint32_t high);

}  // namespace rulesmith
