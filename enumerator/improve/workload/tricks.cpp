#include "enumerator/improve/workload/tricks.h"

#include <algorithm>
#include <cstddef>

#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith::improve {
namespace {

size_t occurrences_of(const TermStore& terms, TermId part, TermId term) {
  size_t count = term == part ? 1 : 0;
  for (const TermId operand : terms.arguments(term)) count += occurrences_of(terms, part, operand);
  return count;
}

int64_t negations_in(const TermStore& terms, TermId term) {
  int64_t count = 0;
  for_each_subterm(terms, term, [&](TermId part) { count += terms.op(part) == Op::Not ? 1 : 0; });
  return count;
}

}  // namespace

bool is_mere_trick(const TermStore& terms, const Costs& costs, Equation rule, int64_t saves) {
  if (occurrences_of(terms, rule.rhs, rule.lhs) > 0) return false;
  const int64_t negations_saved = negations_in(terms, rule.lhs) - negations_in(terms, rule.rhs);
  if (!costs.counts_instructions()) saves -= std::max<int64_t>(negations_saved, 0);
  if (saves != 1) return saves < 1;
  return std::ranges::any_of(variables_of(terms, {&rule.rhs, 1}), [&](TermId variable) {
    return occurrences_of(terms, variable, rule.rhs) > occurrences_of(terms, variable, rule.lhs);
  });
}

}  // namespace rulesmith::improve
