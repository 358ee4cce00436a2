#pragma once

#include <cstdint>

#include "solver/term/term_store.h"

// How general a small term is as a pattern, and when two patterns are variants of one another.

namespace rulesmith::improve {

/// How much a term must meet to match `lhs` under `condition`, which may be kNoTerm. Each operator,
/// literal and repetition of a subterm is one demand. A symbolic constant with its condition
/// demands less than a literal, so a rule always demands less than its instances.
double demands_of(const TermStore& terms, TermId lhs, TermId condition = kNoTerm);

/// What a shape leaves out. Each level includes those before it.
enum class Ignoring : uint8_t {
  /// The names of variables.
  Names,
  /// The order of the operands of SMT-LIB's commutative operators.
  Order,
  /// Sorts, indices, the values of literals, and the order of the operands of a commutative
  /// function or of a comparison that has a mirror image.
  SortsAndLiterals,
};

/// A hash of `parts`, which is the same for parts that differ only in what is ignored.
uint64_t shape_of(const TermStore& terms, Terms parts, Ignoring ignored);

/// The operator at the root of `term`. For a call of a function that just applies an operator to
/// its parameters, as `add.nsw` does, it is that operator.
Op operator_of(const TermStore& terms, TermId term);

/// Whether each variable of `term` occurs in `other`.
bool has_only_variables_of(const TermStore& terms, TermId term, TermId other);
bool has_symbolic_constant(const TermStore& terms, TermId term);
bool has_call(const TermStore& terms, Terms roots);

}  // namespace rulesmith::improve
