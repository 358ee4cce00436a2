#pragma once

#include "solver/smt/quantifiers/context.h"

namespace rulesmith::quantifiers {

/// Terms that between them have all the variables of a quantifier. It is instantiated wherever they
/// all match.
using Trigger = TermList;

/// The patterns that were given, if any can be used, or else triggers chosen from the body.
std::vector<Trigger> choose_triggers(Context& context, const Quantified& quantified);

/// Whether a model gives `term` its value by a table: it calls a function, or reads an array.
inline bool is_looked_up(const TermStore& terms, TermId term) {
  return terms.op(term) == Op::Call || terms.op(term) == Op::Select;
}

/// The variable of a sum of one bound variable and closed terms, or kNoTerm. It matches any term.
TermId shifted_variable(Context& context, TermId term);

}  // namespace rulesmith::quantifiers
