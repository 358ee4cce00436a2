#pragma once

#include <optional>

#include "solver/rewriter/normaliser.h"

// The steps of `std` that are written in C++, with a function for each theory.
//
// Each function gets an application whose arguments are in normal form. Constants have been folded.
// An operator that is not associative has its usual number of arguments, except for a long
// `distinct`. The function returns the step that applies, whose result must be in normal form but
// for the pattern rules at its root. That result may be the application itself.

namespace rulesmith::std_steps {

std::optional<Rewritten> core(Normaliser& normaliser, Op op, Terms arguments);
std::optional<Rewritten> arith(Normaliser& normaliser, Operator head, Terms arguments);
std::optional<Rewritten> bit_vectors(Normaliser& normaliser, Operator head, Terms arguments);
std::optional<Rewritten> strings(Normaliser& normaliser, Op op, Terms arguments);
std::optional<Rewritten> floats(Normaliser& normaliser, Operator head, Terms arguments);
std::optional<Rewritten> datatypes(Normaliser& normaliser, Operator head, Terms arguments);
std::optional<Rewritten> select(Normaliser& normaliser, TermId array, TermId index);

/// `left` = `right` or `left` <= `right`, on Ints or Reals.
Rewritten comparison(Normaliser& normaliser, Op op, TermId left, TermId right);

/// `a` = `b`, where both have a constructor at the root.
Rewritten equal_constructors(Normaliser& normaliser, TermId a, TermId b);

/// A negation, sum, difference or product of Ints, Reals or bit-vectors.
Rewritten linear(Normaliser& normaliser, Op op, Terms arguments);

/// Any other associative operator, by what the operator table says of it.
Rewritten associative(Normaliser& normaliser, Op op, Terms arguments);

}  // namespace rulesmith::std_steps
