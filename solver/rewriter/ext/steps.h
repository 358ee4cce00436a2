#pragma once

#include <optional>

#include "solver/rewriter/ext/ext_rewriter.h"

// The steps of `ext` that patterns cannot express. ext_rewriter.cpp has the order in which these
// functions are tried, and the sorts of the terms that each is given.
//
// Each function gets a term that `std` leaves as it is, and whose arguments are rewritten. It
// returns the first of its steps that matches. The result is in the normal form of `std`, and may
// turn out to be the term itself.
//
// In a `match:` comment, "where C" means that the analyses can show C from the syntax alone.
// |x| is the length of a string, and a numeral may stand for a bit-vector.

namespace rulesmith::ext {

// connectives.cpp
std::optional<Rewritten> push_negation(ExtRewriter& ext, TermId term);
std::optional<Rewritten> small_formula(ExtRewriter& ext, TermId term);
std::optional<Rewritten> propagate_literals(ExtRewriter& ext, TermId term);

// cases.cpp
std::optional<Rewritten> split_cases(ExtRewriter& ext, TermId term);

// arith/
std::optional<Rewritten> arithmetic(ExtRewriter& ext, TermId term);
std::optional<Rewritten> entailed_atom(ExtRewriter& ext, TermId term);

// bv/
std::optional<Rewritten> bv_polynomial(ExtRewriter& ext, TermId term);
std::optional<Rewritten> bv_shift(ExtRewriter& ext, TermId term);
std::optional<Rewritten> bv_comparison(ExtRewriter& ext, TermId term);
std::optional<Rewritten> bv_division(ExtRewriter& ext, TermId term);
std::optional<Rewritten> bv_slice(ExtRewriter& ext, TermId term);
std::optional<Rewritten> bitwise_over_concat(ExtRewriter& ext, TermId term);
std::optional<Rewritten> bit_sum(ExtRewriter& ext, TermId term);
std::optional<Rewritten> compare_by_wires(ExtRewriter& ext, TermId term);
std::optional<Rewritten> shift_by_wires(ExtRewriter& ext, TermId term);
std::optional<Rewritten> order_of_connective(ExtRewriter& ext, TermId term);
std::optional<Rewritten> order_of_atom(ExtRewriter& ext, TermId term);

// strings/
std::optional<Rewritten> string_equality(ExtRewriter& ext, TermId term);
std::optional<Rewritten> string_containment(ExtRewriter& ext, TermId term);
std::optional<Rewritten> substring(ExtRewriter& ext, TermId term);
std::optional<Rewritten> string_function(ExtRewriter& ext, TermId term);
std::optional<Rewritten> regex(ExtRewriter& ext, TermId term);

// floats/
std::optional<Rewritten> floats(ExtRewriter& ext, TermId term);

/// Whether a step has matched, and has made something other than `term`.
inline bool changes(const std::optional<Rewritten>& rewritten, TermId term) {
  return rewritten && rewritten->term != term;
}

}  // namespace rulesmith::ext
