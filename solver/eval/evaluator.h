#pragma once

#include <functional>
#include <span>
#include <stdexcept>

#include <absl/container/flat_hash_map.h>

#include "solver/term/term_store.h"

namespace rulesmith {

using Values = std::span<const Value>;

/// A term has no value: a variable or a division by zero was left open, or it has a quantifier.
class Unevaluable : public std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

/// The value of `/`, `div` or `mod` at a zero divisor. SMT-LIB makes each an unknown function of
/// the dividend, so it is part of a model.
using ZeroDivision = std::function<Value(Op op, const Value& dividend)>;

/// What a built-in operator means. `by_zero` is called only if a divisor is zero.
Value apply_operator(Operator head, Values arguments, const ZeroDivision& by_zero = {});

/// What a defined function means.
Value apply_function(const TermStore& terms, const Function& callee, Values arguments,
                     const ZeroDivision& by_zero = {});

/// Everything that the value of a term depends on.
struct Assignment {
  absl::flat_hash_map<TermId, Value> values;
  ZeroDivision by_zero{};
};

/// Throws Unevaluable if `assignment` leaves the value open.
Value evaluate(const TermStore& terms, TermId term, Assignment assignment = {});

}  // namespace rulesmith
