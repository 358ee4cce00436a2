#include "enumerator/check/point_search.h"

#include <algorithm>

#include "enumerator/sampling/points.h"

namespace rulesmith {
namespace {

/// Values that feed on one another would grow without bound.
bool is_modest(const Value& value) {
  if (value.kind() == SortKind::String) return value.string().size() <= 40;
  return !value.sort().is_numeric() ||
         value.number().numerator().abs() < Integer::power_of_two(140);
}

}  // namespace

ZeroDivision zero_division(uint64_t seed) {
  return [seed](Op op, const Value& dividend) { return quotient_by_zero(seed, op, dividend); };
}

PointSearch::PointSearch(Trial& trial, uint64_t seed)
    : trial_(trial), random_(seed), source_(trial.parts(), trial.terms(), random_) {
  for (const TermId variable : trial.variables())
    current_.values.push_back(Value::numbered(trial.terms().sort(variable), 0));
  current_.by_zero = zero_division(seed);
  for (const size_t input : trial.inputs()) domain_.add_variable(sort_of(input));
}

bool PointSearch::points_settle_it() const {
  const TermStore& terms = trial_.terms();
  // A power of two may be too large to evaluate, and a point that is skipped proves nothing.
  const auto is_open = [&](TermId part) {
    return info(terms.op(part)).is(kOpenAtZero) || terms.op(part) == Op::Pow2;
  };
  return std::ranges::none_of(trial_.parts(), is_open);
}

std::optional<Point> PointSearch::cover() {
  met_ = 0;
  for (uint64_t number = 0; number < domain_.size(); ++number) {
    domain_.decode(number, [&](size_t place, Value value) {
      current_.values[trial_.inputs()[place]] = std::move(value);
    });
    const Trial::Outcome outcome = trial_.run(current_);
    if (outcome == Trial::Outcome::Refuted) return current_;
    met_ += outcome == Trial::Outcome::Holds ? 1 : 0;
  }
  exhausted_ = true;
  return std::nullopt;
}

std::optional<Point> PointSearch::search(size_t count) {
  if (exhausted_) return std::nullopt;
  if (domain_.is_covered_by(count) && points_settle_it()) return cover();
  for (size_t tried = 0; tried < count; ++tried) {
    const bool is_fresh = trial_.inputs().empty() || random_.one_in(3);
    Point point = is_fresh ? fresh_point() : neighbour();
    const Trial::Outcome outcome = trial_.run(point);
    if (outcome == Trial::Outcome::Refuted) return point;
    met_ += outcome == Trial::Outcome::Holds ? 1 : 0;
    // An occasional step downhill leaves a corner from which the condition cannot be reached.
    if (trial_.score() >= current_score_ || random_.one_in(is_fresh ? 32 : 64)) {
      current_ = std::move(point);
      current_score_ = trial_.score();
    }
  }
  return std::nullopt;
}

Point PointSearch::fresh_point() {
  Point point{current_.values, zero_division(random_.word())};
  std::vector<size_t> inputs(trial_.inputs().begin(), trial_.inputs().end());
  random_.shuffle(inputs);
  for (size_t i = 0; i < inputs.size(); ++i) {
    const Sort sort = sort_of(inputs[i]);
    Value value = i > 0 && random_.one_in(2)
                      ? source_.related(sort, point.values[inputs[random_.below(i)]])
                      : source_.edge(sort);
    if (is_modest(value)) point.values[inputs[i]] = std::move(value);
  }
  return point;
}

Point PointSearch::neighbour() {
  Point point = current_;
  const size_t input = random_.pick(trial_.inputs());
  const Value& other = random_.pick(trial_.values());
  Value value = random_.one_in(3) || !is_modest(other) ? source_.edge(sort_of(input))
                                                       : source_.related(sort_of(input), other);
  if (is_modest(value)) point.values[input] = std::move(value);
  return point;
}

}  // namespace rulesmith
