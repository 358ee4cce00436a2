#include "enumerator/prove/search/small_domains.h"

#include <algorithm>
#include <array>
#include <utility>

#include "enumerator/prove/search/point_search.h"
#include "enumerator/terms/columns/comparator.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {

bool SmallDomains::covers(const TermStore& terms, const Claim& claim, uint32_t bits) {
  bool has_only_bits = true;
  for_each_subterm(terms, std::array{claim.lhs, claim.rhs, claim.condition}, [&](TermId term) {
    has_only_bits &= terms.sort(term) == Sort::boolean() || terms.sort(term).is(SortKind::BitVec);
  });

  uint64_t input_bits = 0;
  uint32_t widest = 1;
  for (const TermId variable : claim.variables) {
    input_bits += std::max(terms.sort(variable).width(), 1U);
    widest = std::max(widest, terms.sort(variable).width());
  }
  const bool is_quick = input_bits <= kMostBitsAtOnce || widest <= kWidestToSplit;
  return has_only_bits && input_bits <= bits && is_quick;
}

std::optional<Point> SmallDomains::counterexample(TermStore& terms, const Claim& claim) const {
  Domain domain;
  for (const TermId variable : claim.variables) domain.add_variable(terms.sort(variable));
  if (domain.size() > uint64_t{1} << kMostBitsAtOnce) return counterexample_by_cases(terms, claim);

  const TermId is_refuting = counterexample_formula(terms, claim);
  Workspace workspace;
  const std::optional<size_t> number =
      first_true_point(terms, is_refuting, claim.variables, inputs_for(domain), workspace);
  if (!number) return std::nullopt;

  Point point{{}, zero_division(0)};
  domain.decode(
      *number, [&](size_t /*variable*/, Value value) { point.values.push_back(std::move(value)); });
  return point;
}

/// Takes each value of the last variable in turn, so that the columns of the inputs stay short.
std::optional<Point> SmallDomains::counterexample_by_cases(TermStore& terms,
                                                           const Claim& claim) const {
  const TermId last = claim.variables.back();
  Claim instance = claim;
  instance.variables.pop_back();
  for (uint64_t number = 0; number < terms.sort(last).cardinality(); ++number) {
    budget_.check();
    const Value value = Value::numbered(terms.sort(last), number);
    const TermId literal = terms.constant(value);
    instance.condition = substitute(terms, claim.condition, {&last, 1}, {&literal, 1});
    instance.lhs = substitute(terms, claim.lhs, {&last, 1}, {&literal, 1});
    instance.rhs = substitute(terms, claim.rhs, {&last, 1}, {&literal, 1});

    std::optional<Point> point = counterexample(terms, instance);
    if (!point) continue;
    point->values.push_back(value);
    return point;
  }
  return std::nullopt;
}

const InputColumns& SmallDomains::inputs_for(const Domain& domain) const {
  std::vector<uint32_t> codes;
  for (const Sort sort : domain.sorts()) codes.push_back(sort.code());

  const std::scoped_lock lock(mutex_);
  const auto known = inputs_.find(codes);
  if (known != inputs_.end()) return known->second;

  Points points;
  points.values.resize(codes.size());
  points.seeds.resize(domain.size());
  for (uint64_t number = 0; number < domain.size(); ++number) {
    domain.decode(number, [&](size_t variable, Value value) {
      points.values[variable].push_back(std::move(value));
    });
  }
  return inputs_.try_emplace(codes, points, budget_).first->second;
}

}  // namespace rulesmith
