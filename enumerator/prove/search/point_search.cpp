#include "enumerator/prove/search/point_search.h"

#include <algorithm>

#include "enumerator/terms/sampling/points.h"

namespace rulesmith {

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
    const Trial::Outcome outcome = trial_.run(current_, Trial::Effort::Bounded);
    if (outcome == Trial::Outcome::Refuted) return current_;
    can_cover_ &= trial_.was_finished();
    met_ += outcome == Trial::Outcome::Holds ? 1 : 0;
  }
  exhausted_ = can_cover_;
  return std::nullopt;
}

std::optional<Point> PointSearch::search(size_t count) {
  if (exhausted_) return std::nullopt;
  if (!domain_.is_covered_by(count) || !points_settle_it()) return wander(count);
  return can_cover_ ? cover() : std::nullopt;
}

std::optional<Point> PointSearch::search_far(size_t count) {
  if (exhausted_) return std::nullopt;
  far_.emplace(trial_, source_, random_);
  largest_number_ = std::max(largest_number_, far_->largest_number() * far_->largest_number());
  std::optional<Point> found;
  for (const size_t reach : far_->reaches()) {
    longest_string_ = reach;
    found = wander(count);
    if (found) break;
  }
  far_.reset();
  return found;
}

void PointSearch::move_to(Point point) {
  trial_.run(point, Trial::Effort::Bounded);
  current_ = std::move(point);
  current_score_ = trial_.score();
}

std::optional<Point> PointSearch::wander(size_t count) {
  // However costly the points are, a few are tried, unless that takes a good part of a second.
  constexpr size_t kFewestPoints = 24;
  constexpr uint64_t kMostCostOfFewest = 1024;
  uint64_t cost = 0;
  for (size_t tried = 0;
       cost < count || (tried < std::min(count, kFewestPoints) && cost < kMostCostOfFewest);
       ++tried) {
    const bool is_fresh = trial_.inputs().empty() || random_.one_in(3);
    Point point = is_fresh ? fresh_point() : neighbour();
    const Trial::Outcome outcome = trial_.run(point, Trial::Effort::Bounded);
    if (outcome == Trial::Outcome::Refuted) return point;
    cost += trial_.cost();
    met_ += outcome == Trial::Outcome::Holds ? 1 : 0;
    // An occasional step downhill leaves a corner from which the condition cannot be reached.
    if (trial_.score() >= current_score_ || random_.one_in(is_fresh ? 32 : 64)) {
      current_ = std::move(point);
      current_score_ = trial_.score();
    }
  }
  return std::nullopt;
}

/// Values that feed on one another would grow without bound.
bool PointSearch::is_modest(const Value& value) const {
  if (value.kind() == SortKind::String) return value.string().size() <= longest_string_;
  return !value.sort().is_numeric() || value.number().numerator().abs() < largest_number_;
}

/// In a far search, half of the values are replaced by far ones. So is every regular expression,
/// since a random one is too costly on long words.
void PointSearch::set(Point& point, size_t input, Value value) {
  if (far_ && (value.kind() == SortKind::RegLan || random_.one_in(2)))
    value = far_->draw(point.values[input], longest_string_);
  if (is_modest(value)) point.values[input] = std::move(value);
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
    set(point, inputs[i], std::move(value));
  }
  return point;
}

Point PointSearch::neighbour() {
  Point point = current_;
  const size_t input = random_.pick(trial_.inputs());
  const Value& other = random_.pick(trial_.values());
  Value value = random_.one_in(3) || !is_modest(other) ? source_.edge(sort_of(input))
                                                       : source_.related(sort_of(input), other);
  set(point, input, std::move(value));
  return point;
}

}  // namespace rulesmith
