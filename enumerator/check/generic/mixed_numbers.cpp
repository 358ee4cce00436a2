#include "enumerator/check/generic/mixed_numbers.h"

#include <algorithm>

#include "enumerator/check/generic/sort_inference.h"
#include "solver/formats/rare/coercions.h"

namespace rulesmith {
namespace {

/// `sort` with Real in the place of Int, or of the Int that is the element of an array.
Sort with_reals(Sort sort) {
  if (sort.is(SortKind::Array)) return Sort::array(sort.index(), with_reals(sort.element()));
  return sort == Sort::integer() ? Sort::real() : sort;
}

/// Adds a reading for each way to give Reals to some of the `forced` parameters.
void add_readings(const RewriteRule& rule, std::span<const size_t> forced,
                  std::span<const Sort> sorts, std::vector<RewriteRule>& readings) {
  for (size_t reals = 1; reals < size_t{1} << forced.size(); ++reals) {
    RewriteRule& reading = readings.emplace_back(rule);
    for (size_t i = 0; i < forced.size(); ++i) {
      const Sort sort = sorts[forced[i]];
      reading.parameters[forced[i]].sort = {.sort =
                                                (reals >> i & 1) != 0 ? with_reals(sort) : sort};
    }
    add_coercions(reading);
  }
}

}  // namespace

std::optional<std::vector<RewriteRule>> readings_with_reals(const RewriteRule& rule) {
  constexpr size_t kMostParameters = 5;
  const InferredSorts inferred = infer_sorts({rule, std::vector<bool>(rule.parameters.size())});

  // A number that may be Int or Real is Real in the last choice, so an Int there is forced.
  std::vector<size_t> forced;
  for (size_t i = 0; i < rule.parameters.size() && !inferred.choices.empty(); ++i) {
    const bool is_gradual = rule.parameters[i].sort.family != GradualSort::Family::Exact;
    const Sort sort = inferred.choices.back()[i];
    if (is_gradual && with_reals(sort) != sort) forced.push_back(i);
  }
  if (forced.size() > kMostParameters) return std::nullopt;

  // The choices matter here only where they differ in the index of such an array.
  std::vector<RewriteRule> readings;
  for (auto choice = inferred.choices.begin(); choice != inferred.choices.end(); ++choice) {
    const auto agrees = [&](const std::vector<Sort>& earlier) {
      return std::ranges::all_of(forced, [&](size_t i) { return earlier[i] == (*choice)[i]; });
    };
    if (std::none_of(inferred.choices.begin(), choice, agrees))
      add_readings(rule, forced, *choice, readings);
  }
  return readings;
}

}  // namespace rulesmith
