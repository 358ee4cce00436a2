#include "enumerator/prove/search/small_widths.h"

#include "enumerator/prove/search/point_search.h"
#include "enumerator/prove/widths/resize.h"
#include "enumerator/terms/columns/comparator.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

constexpr size_t kWidenings = 5;

/// What mattered in `value` may be its number, its highest bits, or its distance from the width.
Value widened(const Value& value, Sort sort, size_t way) {
  if (!sort.is(SortKind::BitVec)) return value;
  const Integer& number = value.bits().as_unsigned();
  const uint32_t more = sort.width() - value.bits().width();
  const std::array<Integer, kWidenings> ways{value.bits().as_signed(), number, number << more,
                                             ~(~number << more), number + more};
  return BitVector(sort.width(), ways[way]);
}

}  // namespace

bool SmallDomains::covers(const TermStore& terms, Equation equation, uint32_t bits) {
  bool only_bits = true;
  for (const TermId side : {equation.lhs, equation.rhs}) {
    for_each_subterm(terms, side, [&](TermId part) {
      only_bits &= terms.sort(part) == Sort::boolean() || terms.sort(part).is(SortKind::BitVec);
    });
  }
  uint64_t needed = 0;
  for (const TermId variable : variables_of(terms, std::array{equation.lhs, equation.rhs}))
    needed += std::max(terms.sort(variable).width(), 1U);
  return only_bits && needed <= bits;
}

const InputColumns& SmallDomains::inputs_for(const Domain& domain) const {
  std::vector<uint32_t> codes;
  for (const Sort sort : domain.sorts()) codes.push_back(sort.code());
  const std::scoped_lock lock(mutex_);
  if (const auto found = inputs_.find(codes); found != inputs_.end()) return found->second;
  Points points{
      std::vector<std::vector<Value>>(codes.size()), std::vector<uint64_t>(domain.size()), {}};
  for (uint64_t number = 0; number < domain.size(); ++number) {
    domain.decode(number, [&](size_t place, Value value) {
      points.values[place].push_back(std::move(value));
    });
  }
  return inputs_.try_emplace(codes, points, budget_).first->second;
}

std::optional<std::vector<Value>> SmallDomains::counterexample(TermStore& terms,
                                                               Equation equation) const {
  const std::vector<TermId> variables = variables_of(terms, std::array{equation.lhs, equation.rhs});
  Domain domain;
  for (const TermId variable : variables) domain.add_variable(terms.sort(variable));
  Workspace workspace;
  const std::optional<size_t> point =
      first_true_point(terms, terms.make(Op::Distinct, {equation.lhs, equation.rhs}), variables,
                       inputs_for(domain), workspace);
  if (!point) return std::nullopt;
  std::vector<Value> values;
  domain.decode(*point, [&](size_t /*place*/, Value value) { values.push_back(std::move(value)); });
  return values;
}

std::optional<Point> refute_from_small_widths(TermStore& terms, Equation equation, Trial& trial,
                                              const SmallDomains& domains) {
  constexpr uint32_t kWidest = 5;
  constexpr uint32_t kMostBits = 12;
  constexpr size_t kMostTries = 625;
  const uint32_t own_width = widths_in(terms, equation).front();
  for (uint32_t width = 2; width <= std::min(kWidest, own_width - 1); ++width) {
    const Equation narrow = resize(terms, equation, width);
    if (!SmallDomains::covers(terms, narrow, kMostBits)) break;
    const std::optional<std::vector<Value>> small = domains.counterexample(terms, narrow);
    for (size_t choice = 0; small && choice < kMostTries; ++choice) {
      Point point{{}, zero_division(0)};
      size_t digits = choice;
      for (size_t i = 0; i < small->size(); ++i, digits /= kWidenings) {
        point.values.push_back(
            widened((*small)[i], terms.sort(trial.variables()[i]), digits % kWidenings));
      }
      if (digits > 0) break;
      if (trial.run(point) == Trial::Outcome::Refuted) return point;
    }
  }
  return std::nullopt;
}

}  // namespace rulesmith
