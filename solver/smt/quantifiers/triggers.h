#pragma once

#include <vector>

#include "solver/smt/quantifiers/context.h"

// Chooses the triggers by which E-matching instantiates a quantifier.

namespace rulesmith::quantifiers {

/// Terms that together contain all the variables of a quantifier. The quantifier is instantiated
/// wherever they all match.
using Trigger = TermList;

/// The patterns that were given, if any can be used, or else triggers chosen from the body. Empty
/// if the body has no suitable terms, or if the quantifier has more than 64 variables.
std::vector<Trigger> choose_triggers(Context& context, const Quantified& quantified);

/// Whether a model gives `term` its value by a table: it calls a function, or reads an array.
inline bool is_looked_up(const TermStore& terms, TermId term) {
  return terms.op(term) == Op::Call || terms.op(term) == Op::Select;
}

/// If `term` is a sum x + c of one bound variable x and terms without bound variables, returns x,
/// and otherwise kNoTerm. Such a sum matches any term t, with x = t - c.
TermId shifted_variable(Context& context, TermId term);

}  // namespace rulesmith::quantifiers
