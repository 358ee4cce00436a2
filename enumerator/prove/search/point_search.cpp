#include "enumerator/prove/search/point_search.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "enumerator/terms/sampling/points.h"
#include "solver/term/transform.h"

namespace rulesmith {

std::optional<uint64_t> choose_open_results(ClaimEvaluator& evaluator, Point& point) {
  constexpr uint64_t kMostSeeds = 4096;
  const bool is_open = std::ranges::any_of(evaluator.parts(), [&](TermId part) {
    return may_be_open(evaluator.terms(), evaluator.terms().head(part));
  });

  // Without an open result, one seed is as good as another.
  const uint64_t seeds = is_open ? kMostSeeds : 1;
  Point candidate = point;
  for (uint64_t seed = 0; seed < seeds; ++seed) {
    candidate.open_results = seeded_open_results(seed);
    if (evaluator.run(candidate) != ClaimEvaluator::Outcome::Refuted) continue;
    point = std::move(candidate);
    return seed;
  }
  return std::nullopt;
}

PointSearch::PointSearch(ClaimEvaluator& evaluator, uint64_t seed)
    : evaluator_(evaluator), random_(seed), source_(evaluator.parts(), evaluator.terms(), random_) {
  for (const TermId variable : evaluator.variables())
    current_.values.push_back(Value::numbered(evaluator.terms().sort(variable), 0));
  current_.open_results = seeded_open_results(seed);
  for (const size_t input : evaluator.inputs()) domain_.add_variable(sort_of(input));
}

/// Whether trying every input would prove the claim. It would not if the claim also depends on open
/// results.
bool PointSearch::inputs_determine_claim() const {
  const TermStore& terms = evaluator_.terms();
  // A power of two may be too large to evaluate, and a point that is skipped proves nothing.
  const auto is_open = [&](TermId part) {
    return may_be_open(terms, terms.head(part)) || terms.op(part) == Op::Pow2;
  };
  return std::ranges::none_of(evaluator_.parts(), is_open);
}

std::optional<Point> PointSearch::try_all_inputs() {
  points_met_ = 0;
  for (uint64_t number = 0; number < domain_.size(); ++number) {
    domain_.decode(number, [&](size_t place, Value value) {
      current_.values[evaluator_.inputs()[place]] = std::move(value);
    });
    const ClaimEvaluator::Outcome outcome =
        evaluator_.run(current_, ClaimEvaluator::Effort::Bounded);
    if (outcome == ClaimEvaluator::Outcome::Refuted) return current_;
    can_try_all_ &= evaluator_.was_finished();
    points_met_ += outcome == ClaimEvaluator::Outcome::Holds ? 1 : 0;
  }
  is_exhausted_ = can_try_all_;
  return std::nullopt;
}

std::optional<Point> PointSearch::search(size_t count) {
  if (is_exhausted_) return std::nullopt;
  if (!domain_.is_covered_by(count) || !inputs_determine_claim()) return walk(count);
  return can_try_all_ ? try_all_inputs() : std::nullopt;
}

std::optional<Point> PointSearch::search_far(size_t count) {
  if (is_exhausted_) return std::nullopt;
  far_.emplace(evaluator_, source_, random_);
  largest_number_ = std::max(largest_number_, far_->largest_number() * far_->largest_number());
  std::optional<Point> found;
  for (const size_t reach : far_->length_bounds()) {
    longest_ = reach;
    found = walk(count);
    if (found) break;
  }
  far_.reset();
  return found;
}

void PointSearch::move_to(Point point) {
  evaluator_.run(point, ClaimEvaluator::Effort::Bounded);
  current_ = std::move(point);
  conjuncts_met_ = evaluator_.conjuncts_met();
}

std::optional<Point> PointSearch::walk(size_t count) {
  // However costly the points are, a few are tried, unless that takes a good part of a second.
  constexpr size_t kFewestPoints = 24;
  constexpr uint64_t kMostCostOfFewest = 1024;
  uint64_t cost = 0;
  const auto may_go_on = [&](size_t tried) {
    return cost < count || (tried < std::min(count, kFewestPoints) && cost < kMostCostOfFewest);
  };

  for (size_t tried = 0; may_go_on(tried); ++tried) {
    const bool is_fresh = evaluator_.inputs().empty() || random_.one_in(3);
    Point point = is_fresh ? fresh_point() : neighbour();
    const ClaimEvaluator::Outcome outcome = evaluator_.run(point, ClaimEvaluator::Effort::Bounded);
    if (outcome == ClaimEvaluator::Outcome::Refuted) return point;
    cost += evaluator_.cost();
    points_met_ += outcome == ClaimEvaluator::Outcome::Holds ? 1 : 0;
    // A worse point is taken now and then, to escape from a local optimum.
    if (evaluator_.conjuncts_met() >= conjuncts_met_ || random_.one_in(is_fresh ? 32 : 64)) {
      current_ = std::move(point);
      conjuncts_met_ = evaluator_.conjuncts_met();
    }
  }
  return std::nullopt;
}

/// New values are made from those of subterms, and would grow for ever without these bounds.
bool PointSearch::is_within_bounds(const Value& value) const {
  size_t room = longest_;
  return fits(value, room);
}

/// Whether `value` has no number that is too large, and `room` for its characters and inner values
/// at any depth. They are taken off `room`.
bool PointSearch::fits(const Value& value, size_t& room) const {
  const auto take = [&](size_t count) {
    if (count > room) return false;
    room -= count;
    return true;
  };
  const auto part_fits = [&](const Value& part) { return take(1) && fits(part, room); };
  const auto entry_fits = [&](const ArrayValue::Entry& entry) {
    return fits(entry.first, room) && part_fits(entry.second);
  };

  if (value.kind() == SortKind::String) return take(value.string().size());
  if (value.is_compound()) return std::ranges::all_of(value.compound().parts(), part_fits);
  if (value.kind() == SortKind::Array)
    return part_fits(value.array().usual()) &&
           std::ranges::all_of(value.array().entries(), entry_fits);
  return !value.sort().is_numeric() || value.number().numerator().abs() < largest_number_;
}

/// Gives `input` the value, unless that is too large. In a far search, half of the values are
/// replaced by far ones. So is every regular expression,
/// since a random one is too costly on long words.
void PointSearch::assign(Point& point, size_t input, Value value) {
  if (far_ && (value.kind() == SortKind::RegLan || random_.one_in(2)))
    value = far_->draw(point.values[input], longest_);
  if (is_within_bounds(value)) point.values[input] = std::move(value);
}

/// A point with new values for all inputs. Half of them are related to another of its inputs.
Point PointSearch::fresh_point() {
  Point point{current_.values, seeded_open_results(random_.word())};
  std::vector<size_t> inputs(evaluator_.inputs().begin(), evaluator_.inputs().end());
  random_.shuffle(inputs);
  for (size_t i = 0; i < inputs.size(); ++i) {
    const Sort sort = sort_of(inputs[i]);
    Value value = i > 0 && random_.one_in(2)
                      ? source_.related(sort, point.values[inputs[random_.below(i)]])
                      : source_.edge(sort);
    assign(point, inputs[i], std::move(value));
  }
  return point;
}

/// The current point with a new value for one input.
Point PointSearch::neighbour() {
  Point point = current_;
  const size_t input = random_.pick(evaluator_.inputs());
  const Value& other = random_.pick(evaluator_.values());
  Value value = random_.one_in(3) || !is_within_bounds(other)
                    ? source_.edge(sort_of(input))
                    : source_.related(sort_of(input), other);
  assign(point, input, std::move(value));
  return point;
}

}  // namespace rulesmith
