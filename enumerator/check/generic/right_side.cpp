#include "enumerator/check/generic/right_side.h"

#include <algorithm>

#include "enumerator/check/generic/generic_claim.h"
#include "enumerator/check/generic/sort_inference.h"
#include "enumerator/prove/solvers/own_solver.h"

// Only the case in which no list is empty is looked at, and only what is plain arithmetic in it.

namespace rulesmith {
namespace {

/// Whether the right side fixes the sort of a parameter, which the rest of the rule leaves open.
bool restricts_sorts(const ListCase& lists, const InferredSorts& whole) {
  ListCase left_only = lists;
  left_only.rule.rhs = lists.rule.lhs;
  const InferredSorts left = infer_sorts(left_only);
  if (left.choices.empty()) return false;

  // A number that may be Int or Real is Real in the last choice.
  for (size_t i = 0; i < left.choices.back().size(); ++i) {
    const Sort before = left.choices.back()[i];
    const Sort after = whole.choices.back()[i];
    const bool is_same_kind = before.kind() == after.kind();
    if (!is_same_kind || (before == word_sort()) != (after == word_sort())) return true;
  }
  return false;
}

bool restricts_sizes(const ListCase& lists, std::span<const Sort> sorts, const Budget& run) {
  constexpr uint64_t kMostSteps = 100'000;
  TermStore terms;
  const std::optional<GenericClaim> generic = generic_claim(terms, lists, sorts);
  if (!generic) return false;

  Solver solver(terms, {.normaliser = {.pattern_rules = false}});
  TermList of_right_side{terms.constant(true), terms.constant(true)};
  for (const GenericClaim::Requirement& each : generic->requirements) {
    if (!is_plain_arithmetic(terms, each.formula)) continue;
    if (each.is_of_right_side) {
      of_right_side.push_back(each.formula);
    } else {
      solver.add(each.formula);
    }
  }
  solver.add(terms.make(Op::Not, {terms.make(Op::And, of_right_side)}));
  ProofBudget budget{run, kMostSteps};
  return check_within(solver, budget, kMostSteps) == Answer::Sat;
}

}  // namespace

bool right_side_restricts(const RewriteRule& rule, const Budget& budget) {
  const ListCase lists{rule, std::vector<bool>(rule.parameters.size())};
  const InferredSorts whole = infer_sorts(lists);
  if (whole.choices.empty()) return false;
  return restricts_sorts(lists, whole) || restricts_sizes(lists, whole.choices.front(), budget);
}

}  // namespace rulesmith
