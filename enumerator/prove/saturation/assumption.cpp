#include "enumerator/prove/saturation/assumption.h"

#include <algorithm>
#include <utility>

#include "solver/term/transform.h"

namespace rulesmith {

Assumption::Assumption(TermStore& terms, TermId condition, const InputColumns& witnesses,
                       TermColumns& columns, Proof proof)
    : terms_(terms),
      condition_(condition),
      speaks_of_variables_(condition != kNoTerm && has_ordinary_variable(terms, condition)),
      columns_(columns),
      proof_(std::move(proof)) {
  columns_.move_to(terms, witnesses, 0);
}

bool Assumption::implies(TermId formula) {
  // A conjunction mostly fails at its first conjunct, and then the others need no column.
  const auto holds = [&](TermId conjunct) { return columns_.holds(conjunct); };
  if (!std::ranges::all_of(conjuncts_of(terms_, formula), holds)) return false;
  if (!speaks_of_variables_ && has_ordinary_variable(terms_, formula)) return false;
  return !proof_ || proof_(formula);
}

TermId Assumption::first_value(TermId term) {
  return terms_.constant(load(terms_.sort(term), columns_.column(term), 0));
}

bool has_ordinary_variable(const TermStore& terms, TermId term) {
  return !std::ranges::all_of(variables_of(terms, {&term, 1}), [&](TermId variable) {
    return terms.is_symbolic_constant(variable);
  });
}

}  // namespace rulesmith
