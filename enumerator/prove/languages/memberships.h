#pragma once

#include "enumerator/prove/languages/inclusions.h"

// Takes apart what a formula says of regular expressions with variables, so that the solver needs
// to know only strings and Boolean logic.
//
// Languages are treated as sets. Two that differ do so at some word, and two that are equal agree
// on every word that the formula speaks of. Membership in a union, an intersection or a complement
// is a connective of memberships, and membership in a word or a range is a formula on strings. What
// is left are memberships in variables, concatenations and loops. Those stay atoms, and get lemmas:
// equal words are members alike, a word of at most one character cannot be split, and a member of
// an expression is a member of each expression that Inclusions shows to contain it.

namespace rulesmith {

/// A formula that is satisfiable if `formula` is, with new variables for the words at which
/// languages differ. `formula` must be in the normal form of `std` and have no quantifier. It must
/// imply the condition of `inclusions`.
TermId unfold_memberships(TermStore& terms, Inclusions& inclusions, TermId formula);

/// The distinct subterms of `roots` that are regular expressions, operands first.
TermList regexes_of(const TermStore& terms, Terms roots);

}  // namespace rulesmith
