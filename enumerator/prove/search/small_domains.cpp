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
  std::optional<Sort> open_sort;
  for_each_unfolded(terms, std::array{claim.lhs, claim.rhs, claim.condition}, [&](TermId term) {
    const Sort sort = terms.sort(term);
    has_only_bits &= sort.encoding_width() > 0;
    if (!may_be_open(terms, terms.head(term))) return;
    has_only_bits &= is_extremum(terms.op(term)) && open_sort.value_or(sort) == sort;
    open_sort = sort;
  });

  uint64_t input_bits = 0;
  uint32_t widest = 1;
  for (const TermId variable : claim.variables) {
    input_bits += terms.sort(variable).encoding_width();
    widest = std::max(widest, terms.sort(variable).encoding_width());
  }
  const bool is_quick = input_bits <= kMostBitsAtOnce || widest <= kWidestToSplit;
  return has_only_bits && input_bits <= bits && is_quick;
}

std::optional<Point> SmallDomains::counterexample(TermStore& terms, const Claim& claim) const {
  Domain domain;
  for (const TermId variable : claim.variables) domain.add_variable(terms.sort(variable));
  if (domain.size() > uint64_t{1} << kMostBitsAtOnce) return counterexample_by_cases(terms, claim);

  const TermId is_refuting = counterexample_formula(terms, claim);
  uint64_t seed_bits = 0;
  for_each_subterm(terms, is_refuting, [&](TermId term) {
    if (is_extremum(terms.op(term))) seed_bits |= seed_bits_of(terms.op(term));
  });

  const Program program(terms, is_refuting, claim.variables);
  const InputColumns& inputs = inputs_for(domain);
  Workspace workspace;
  for (uint64_t seed = 0; seed <= seed_bits; ++seed) {
    if ((seed & ~seed_bits) != 0) continue;
    const std::optional<size_t> number = first_true_point(program, inputs, workspace, seed);
    if (!number) continue;

    Point point{{}, seeded_open_results(seed)};
    domain.decode(*number, [&](size_t /*variable*/, Value value) {
      point.values.push_back(std::move(value));
    });
    return point;
  }
  return std::nullopt;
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
