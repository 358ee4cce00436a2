#pragma once

#include <vector>

#include "solver/syntax/sygus.h"
#include "solver/term/term_store.h"

namespace rulesmith::synthesis {

/// A term over its parameters for each function of a specification.
using Bodies = std::vector<TermId>;

/// What some functions must meet: formulas that hold for all values of their variables.
struct Specification {
  std::vector<Operator> functions;
  /// With no calls of defined functions.
  std::vector<TermId> conjuncts{};

  /// The place of `head` among the functions, or their number if it is not one.
  size_t position_of(Operator head) const;
  /// The conjunction, with `bodies` in place of the calls.
  TermId applied_to(TermStore& terms, Terms bodies) const;
  /// Whether an argument of a function depends on what one of them gives.
  bool has_nested_calls(const TermStore& terms) const;
};

/// The problem in parts that can be solved apart, in the order of their first functions.
std::vector<Specification> independent_parts(const SygusProblem& problem, TermStore& terms);

/// What the problem asks of `function` alone. `shared` gets the number of conjuncts that are left
/// out since they call another function too.
Specification specification_of(const SygusProblem& problem, Operator function, TermStore& terms,
                               size_t& shared);

}  // namespace rulesmith::synthesis
