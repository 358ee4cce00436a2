#include "rewrite-db/review/measures.h"

#include <algorithm>

#include "rewrite-db/review/rule_reader.h"
#include "solver/eval/instantiate.h"
#include "solver/term/transform.h"

// The database has the measures of a rule as it was found, so only a flipped rule has to be parsed.

namespace rulesmith::db {
namespace {

/// The size of `term` as a tree. An enumerated term is small, so recursion is safe.
int64_t symbols_in(const TermStore& terms, TermId term) {
  int64_t symbols = 1;
  if (constness_of(terms, term) == Constness::Symbolic) return symbols;
  for (const TermId argument : terms.arguments(term)) symbols += symbols_in(terms, argument);
  return symbols;
}

}  // namespace

Measures measures_of(const TermStore& terms, const Rule& rule) {
  const int64_t left = symbols_in(terms, rule.lhs);
  const int64_t wildcards =
      std::ranges::count_if(variables_of(terms, {&rule.lhs, 1}),
                            [&](TermId variable) { return !terms.is_symbolic_constant(variable); });
  return {.demands = left - wildcards + (rule.is_conditional() ? 1 : 0),
          .reduction = left - symbols_in(terms, rule.rhs)};
}

Measures measures_of(const StoredRule& rule) {
  if (!rule.flipped) return {rule.demands, rule.reduction};
  TermStore terms;
  return measures_of(terms, RuleReader(terms).as_written(rule));
}

}  // namespace rulesmith::db
