#include "enumerator/check/generic/vacuity.h"

#include <algorithm>
#include <optional>

#include <fmt/core.h>

#include "enumerator/check/generic/generic_claim.h"
#include "enumerator/check/generic/sort_inference.h"
#include "enumerator/prove/solvers/own_solver.h"
#include "enumerator/prove/strategies.h"
#include "enumerator/prove/widths/word_claim.h"
#include "solver/formats/rare/rare.h"

// Takes the requirements of a generic claim in the order in which they are written. The cause is
// the first that contradicts those before it.

namespace rulesmith {
namespace {

using Requirement = GenericClaim::Requirement;

constexpr uint64_t kStepsForCause = 500'000;

bool is_contradictory(TermStore& terms, std::span<const Requirement> requirements,
                      const Budget& run) {
  TermList conjuncts{terms.constant(true)};
  for (const Requirement& each : requirements) conjuncts.push_back(each.formula);
  const Equation absurd{terms.constant(true), terms.constant(false)};
  const Claim never_holds = make_claim(terms, absurd, terms.make(Op::And, conjuncts));

  ProofBudget budget{run, kStepsForCause};
  const Strategy strategy = has_words(terms, never_holds)
                                ? strategy_for_every_width(kStepsForCause)
                                : strategy_for_rules({.steps = kStepsForCause});
  return is_proved(decide(terms, never_holds, strategy, budget));
}

/// The two widths of `failed` in an instance that meets the `earlier` requirements on sizes.
std::string example_of_widths(TermStore& terms, std::span<const Requirement> earlier,
                              const Requirement& failed, const Budget& run) {
  Solver solver(terms, {.normaliser = {.pattern_rules = false}});
  for (const Requirement& each : earlier) {
    if (is_plain_arithmetic(terms, each.formula)) solver.add(each.formula);
  }
  ProofBudget budget{run, kStepsForCause};
  if (check_within(solver, budget, kStepsForCause) != Answer::Sat) return "";

  const Integer first = solver.model().value(failed.first_width).integer();
  const Integer second = solver.model().value(failed.second_width).integer();
  if (first == second) return "";
  return fmt::format(", as with (_ BitVec {}) and (_ BitVec {})", first.to_string(),
                     second.to_string());
}

std::string describe_failure(TermStore& terms, const RewriteRule& rule,
                             std::span<const Requirement> earlier, const Requirement& failed,
                             const Budget& budget) {
  const std::string source = failed.source != nullptr ? to_rare(rule, *failed.source) : "";
  if (failed.first_width != kNoTerm) {
    const std::string place =
        failed.kind == Requirement::Kind::Sides ? "its sides" : "the operands of " + source;
    return fmt::format("the sorts of {} never agree{}", place,
                       example_of_widths(terms, earlier, failed, budget));
  }
  if (failed.kind == Requirement::Kind::Condition) {
    if (is_contradictory(terms, {&failed, 1}, budget))
      return fmt::format("the condition {} never holds", source);
    const bool is_first =
        std::ranges::count(earlier, Requirement::Kind::Condition, &Requirement::kind) == 0;
    return fmt::format("the condition {} contradicts {}", source,
                       is_first ? "the sorts" : "the conjuncts before it");
  }
  if (source.empty()) return "the value of an @bv on the left side never fits its width";
  return fmt::format("an index or a width of {} is never in range", source);
}

std::string cause_in_case(const ListCase& lists, std::span<const Sort> sorts,
                          const Budget& budget) {
  TermStore terms;
  const std::optional<GenericClaim> generic = generic_claim(terms, lists, sorts);
  if (!generic || generic->requirements.empty()) return "";
  const std::span<const Requirement> all = generic->requirements;
  if (!is_contradictory(terms, all, budget)) return "";

  // A binary search for the shortest contradictory prefix.
  size_t consistent = 0;
  size_t contradictory = all.size();
  while (consistent + 1 < contradictory) {
    const size_t middle = (consistent + contradictory) / 2;
    (is_contradictory(terms, all.first(middle), budget) ? contradictory : consistent) = middle;
  }
  return describe_failure(terms, lists.rule, all.first(consistent), all[consistent], budget);
}

}  // namespace

std::string cause_of_vacuity(const RewriteRule& rule, const Budget& budget) {
  // Every case must have a cause, and the first is reported.
  std::vector<std::string> causes;
  for (const ListCase& lists : list_cases(rule).value_or(std::vector<ListCase>())) {
    const InferredSorts inferred = infer_sorts(lists);
    if (inferred.choices.empty()) causes.push_back(inferred.conflict);
    for (const std::vector<Sort>& sorts : inferred.choices)
      causes.push_back(cause_in_case(lists, sorts, budget));
    if (std::ranges::count(causes, "") > 0) return "";
  }
  return causes.empty() ? "" : causes.front();
}

}  // namespace rulesmith
