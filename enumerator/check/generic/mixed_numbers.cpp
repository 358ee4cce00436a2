#include "enumerator/check/generic/mixed_numbers.h"

#include "enumerator/check/generic/sort_inference.h"
#include "solver/formats/rare/coercions.h"

namespace rulesmith {

std::optional<std::vector<RewriteRule>> readings_with_reals(const RewriteRule& rule) {
  constexpr size_t kMostParameters = 5;
  const InferredSorts inferred = infer_sorts({rule, std::vector<bool>(rule.parameters.size())});

  // A number that may be Int or Real is Real in the last choice, so an Int there is forced.
  std::vector<size_t> forced;
  for (size_t i = 0; i < rule.parameters.size() && !inferred.choices.empty(); ++i) {
    const bool is_gradual = rule.parameters[i].sort.family == GradualSort::Family::Any;
    if (is_gradual && inferred.choices.back()[i] == Sort::integer()) forced.push_back(i);
  }
  if (forced.size() > kMostParameters) return std::nullopt;

  std::vector<RewriteRule> readings;
  for (size_t reals = 1; reals < size_t{1} << forced.size(); ++reals) {
    RewriteRule& reading = readings.emplace_back(rule);
    for (size_t i = 0; i < forced.size(); ++i) {
      const Sort sort = (reals >> i & 1) != 0 ? Sort::real() : Sort::integer();
      reading.parameters[forced[i]].sort = {.sort = sort};
    }
    add_coercions(reading);
  }
  return readings;
}

}  // namespace rulesmith
