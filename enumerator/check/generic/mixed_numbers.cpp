#include "enumerator/check/generic/mixed_numbers.h"

#include <algorithm>
#include <utility>

#include "enumerator/check/generic/sort_inference.h"
#include "solver/formats/rare/coercions.h"

namespace rulesmith {
namespace {

/// `sort` with Real in the place of Int, or of the Int that is the element of an array.
Sort with_reals(Sort sort) {
  if (sort.is(SortKind::Array)) return Sort::array(sort.index(), with_reals(sort.element()));
  return sort == Sort::integer() ? Sort::real() : sort;
}

/// Gradual parameters that have to be Ints or arrays of Ints, each with its sort.
using ForcedInts = std::vector<std::pair<size_t, Sort>>;

/// Adds the ForcedInts of each choice of sorts for `lists`, unless `all` has them already.
void add_forced_ints(const RewriteRule& rule, const ListCase& lists, std::vector<ForcedInts>& all) {
  const InferredSorts inferred = infer_sorts(lists);
  for (const std::vector<Sort>& sorts : inferred.choices) {
    ForcedInts forced;
    for (size_t i = 0; i < rule.parameters.size(); ++i) {
      // A number that may be Int or Real is Real in the last choice, so an Int there is forced.
      const Sort last = inferred.choices.back()[i];
      const bool is_gradual = rule.parameters[i].sort.family != GradualSort::Family::Exact;
      if (is_gradual && with_reals(last) != last) forced.emplace_back(i, sorts[i]);
    }
    if (std::ranges::count(all, forced) == 0) all.push_back(std::move(forced));
  }
}

/// The rule with Reals for those of `forced` whose bits are set in `subset`.
RewriteRule reading_of(RewriteRule rule, const ForcedInts& forced, size_t subset) {
  for (size_t i = 0; i < forced.size(); ++i) {
    const auto [parameter, sort] = forced[i];
    const bool is_real = (subset >> i & 1) != 0;
    rule.parameters[parameter].sort = {.sort = is_real ? with_reals(sort) : sort};
  }
  add_coercions(rule);
  return rule;
}

}  // namespace

std::optional<std::vector<RewriteRule>> readings_with_reals(const RewriteRule& rule) {
  constexpr size_t kMostParameters = 5;
  const std::optional<std::vector<ListCase>> cases = list_cases(rule);
  if (!cases) return std::nullopt;
  std::vector<ForcedInts> all;
  for (const ListCase& lists : *cases) add_forced_ints(rule, lists, all);

  std::vector<RewriteRule> readings;
  for (const ForcedInts& forced : all) {
    if (forced.size() > kMostParameters) return std::nullopt;
    for (size_t subset = 1; subset < size_t{1} << forced.size(); ++subset)
      readings.push_back(reading_of(rule, forced, subset));
  }
  return readings;
}

}  // namespace rulesmith
