#include "rewrite-db/review/measures.h"

#include <iterator>

#include "rewrite-db/review/rule_reader.h"
#include "solver/term/transform.h"

// The database has the measures of a rule as it was found, so only a flipped rule has to be parsed.

namespace rulesmith::db {
namespace {

/// The size of `term` as a tree. An enumerated term is small, so recursion is safe.
int64_t symbols_in(const TermStore& terms, TermId term) {
  int64_t symbols = 1;
  for (const TermId argument : terms.arguments(term)) symbols += symbols_in(terms, argument);
  return symbols;
}

}  // namespace

Measures measures_of(const TermStore& terms, TermId lhs, TermId rhs) {
  const int64_t left = symbols_in(terms, lhs);
  return {.demands = left - std::ssize(variables_of(terms, {&lhs, 1})),
          .reduction = left - symbols_in(terms, rhs)};
}

Measures measures_of(const StoredRule& rule) {
  if (!rule.flipped) return {rule.demands, rule.reduction};
  TermStore terms;
  const auto [lhs, rhs] = RuleReader(terms).as_written(rule);
  return measures_of(terms, lhs, rhs);
}

}  // namespace rulesmith::db
