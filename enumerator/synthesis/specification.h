#pragma once

#include <vector>

#include "solver/syntax/sygus.h"
#include "solver/term/term_store.h"

namespace rulesmith::synthesis {

/// A body for each function of a specification. Each is a term over its function's parameters.
using Bodies = std::vector<TermId>;

/// What some functions must meet: formulas that hold for all values of their variables.
struct Specification {
  std::vector<Operator> functions;
  /// The formulas, with the calls of defined functions inlined.
  std::vector<TermId> conjuncts{};

  /// The index of `head` in `functions`, or `functions.size()` if it is not there.
  size_t position_of(Operator head) const;
  /// The conjunction, with `bodies` in place of the calls.
  TermId applied_to(TermStore& terms, Terms bodies) const;
  /// Whether a call of one of the functions occurs inside an argument of such a call.
  bool has_nested_calls(const TermStore& terms) const;
};

/// Divides the problem into subproblems that share no function, in the order of their first
/// functions.
std::vector<Specification> independent_parts(const SygusProblem& problem, TermStore& terms);

/// What the problem asks of `function` alone. `shared` gets the number of conjuncts that are left
/// out since they call another function too.
Specification specification_of(const SygusProblem& problem, Operator function, TermStore& terms,
                               size_t& shared);

}  // namespace rulesmith::synthesis
