#pragma once

#include <functional>
#include <span>
#include <stdexcept>

#include <absl/container/flat_hash_map.h>

#include "solver/term/term_store.h"

// The reference evaluator: the exact value of a term, at any width and length.

namespace rulesmith {

using Values = std::span<const Value>;

/// A term has no value: a variable or a result was left open, or it has a quantifier.
class Unevaluable : public std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

/// Gives the results that SMT-LIB leaves open: those of a declared function, of a division by zero,
/// of `fp.min` and `fp.max` on two different zeros, of a conversion of a float or a `seq.nth` that
/// is out of range, of a selector on a value of another constructor, and of `set.choose`. Each is
/// an unknown function of the arguments, so it is part of a model. A divisor is not among the
/// `arguments`, and of a result for two zeros only the sign counts.
using OpenResults = std::function<Value(Operator head, Values arguments, Sort result)>;

/// Whether the result of `head` on `arguments` is open. A division must have two arguments.
bool is_open_on(Operator head, Values arguments);

/// The value of a built-in operator on well-sorted `arguments`. `open_results` is called only if
/// that is open; if it is empty then, Unevaluable is thrown.
Value apply_operator(Operator head, Values arguments, const OpenResults& open_results = {});

/// The same for a call. Every result of a function that is only declared is open.
Value apply_function(const TermStore& terms, Operator call, Values arguments,
                     const OpenResults& open_results = {});

/// Everything that the value of a term depends on.
struct Assignment {
  /// The values of variables. Another term may be given a value too, and is then not evaluated.
  absl::flat_hash_map<TermId, Value> values;
  OpenResults open_results{};
};

/// Throws Unevaluable if `assignment` leaves the value open.
Value evaluate(const TermStore& terms, TermId term, Assignment assignment = {});

}  // namespace rulesmith
