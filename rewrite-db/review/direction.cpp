#include "rewrite-db/review/direction.h"

#include <array>
#include <utility>

#include <fmt/core.h>

#include "solver/eval/instantiate.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/source.h"
#include "solver/term/traversal.h"

namespace rulesmith::db {
namespace {

/// Returns a variable of `to` that does not occur in `from`, if there is one.
std::optional<TermId> unbound_variable(const TermStore& terms, TermId from, TermId to) {
  const size_t bound = variables_of(terms, {&from, 1}).size();
  const std::vector<TermId> all = variables_of(terms, std::array{from, to});
  return all.size() > bound ? std::optional(all[bound]) : std::nullopt;
}

}  // namespace

Rule reversed(Rule rule) {
  std::swap(rule.lhs, rule.rhs);
  return rule;
}

std::optional<TermId> computed_constant_on_left(const TermStore& terms, const Rule& rule) {
  std::optional<TermId> outermost;
  for_each_subterm(terms, rule.lhs, [&](TermId part) {
    // A regular expression is never folded, so (str.to_re c0) does match.
    const bool is_folded = !terms.arguments(part).empty() && terms.sort(part) != Sort::regex();
    if (is_folded && constness_of(terms, part) == Constness::Symbolic) outermost = part;
  });
  return outermost;
}

std::optional<std::string> fault_of_direction(const TermStore& terms, const Rule& rule) {
  const auto spelled = [&](TermId term) { return shortened(to_shared_smtlib(terms, term)); };
  if (const auto variable = unbound_variable(terms, rule.lhs, rule.rhs)) {
    return fmt::format("the right side has the variable {}, which the left lacks",
                       spelled(*variable));
  }
  if (rule.is_conditional()) {
    if (const auto variable = unbound_variable(terms, rule.lhs, rule.condition)) {
      return fmt::format("the condition has the variable {}, which the left side lacks",
                         spelled(*variable));
    }
  }
  if (const auto computed = computed_constant_on_left(terms, rule))
    return fmt::format("the left side computes {}, which matches no literal", spelled(*computed));
  return std::nullopt;
}

}  // namespace rulesmith::db
