#pragma once

#include <functional>
#include <span>
#include <stdexcept>

#include <absl/container/flat_hash_map.h>

#include "solver/term/term_store.h"

// The reference evaluator: the exact value of a term, at any width and length.

namespace rulesmith {

using Values = std::span<const Value>;

/// A term has no value: a variable or a division by zero was left open, or it has a quantifier.
class Unevaluable : public std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

/// The value of `/`, `div` or `mod` at a zero divisor. SMT-LIB makes each an unknown function of
/// the dividend, so it is part of a model.
using ZeroDivision = std::function<Value(Op op, const Value& dividend)>;

/// The value of a built-in operator on well-sorted `arguments`. `by_zero` is called only if a
/// divisor is zero; if it is empty then, Unevaluable is thrown.
Value apply_operator(Operator head, Values arguments, const ZeroDivision& by_zero = {});

/// The value of a defined function on `arguments`. Throws Unevaluable if it is only declared.
Value apply_function(const TermStore& terms, const Function& callee, Values arguments,
                     const ZeroDivision& by_zero = {});

/// Everything that the value of a term depends on.
struct Assignment {
  /// The values of variables. Another term may be given a value too, and is then not evaluated.
  absl::flat_hash_map<TermId, Value> values;
  ZeroDivision by_zero{};
};

/// Throws Unevaluable if `assignment` leaves the value open.
Value evaluate(const TermStore& terms, TermId term, Assignment assignment = {});

}  // namespace rulesmith
