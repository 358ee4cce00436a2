#include "enumerator/check/repair/labeller.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "enumerator/terms/sampling/domain.h"

namespace rulesmith::repair {
namespace {

/// What it takes to draw a value and put it into a column, in nanoseconds.
constexpr double kCostOfValue = 200;

std::vector<TermId> all_variables(const BareInstance& instance) {
  std::vector<TermId> variables = instance.subjects;
  variables.insert(variables.end(), instance.others.begin(), instance.others.end());
  return variables;
}

}  // namespace

Labeller::Labeller(TermStore& terms, const BareInstance& instance, TupleSource& source,
                   Random& random)
    : source_(source),
      random_(random),
      differ_(terms, counterexample_formula(terms, instance.claim), all_variables(instance)),
      cost_of_point_(differ_.cost()),
      subjects_(sorts_of_variables(terms, instance.subjects)),
      fixed_points_(sorts_of_variables(terms, instance.others)),
      related_points_(sorts_of_variables(terms, instance.others)) {
  for (size_t i = 0; i < kMaxBlockPoints; ++i) seeds_.push_back(random.word());
  draw_points(terms, instance.claim);
}

void Labeller::draw_points(TermStore& terms, const Claim& claim) {
  constexpr double kMostCostOfTuple = 25'000;
  constexpr std::array<int64_t, 8> kScales{3, 8, 8, 20, 20, 60, 300, 5000};
  Domain domain;
  for (const Sort sort : fixed_points_.sorts()) domain.add_variable(sort);
  is_exhaustive_ = domain.is_covered_by(kMaxBlockPoints);

  if (!is_exhaustive_) {
    const auto words = static_cast<size_t>(kMostCostOfTuple / cost_of_point_) / kPointsPerWord;
    fixed_count_ = std::clamp(words * kPointsPerWord, 2 * kPointsPerWord, kMaxBlockPoints);
    for (size_t i = 0; i < fixed_count_; ++i)
      fixed_points_.set(i, source_.independent(fixed_points_.sorts(), kScales[i % kScales.size()]));
    return;
  }

  // With no other variable, only the open results can differ between points.
  if (domain.size() == 1 && !may_be_open(terms, counterexample_formula(terms, claim)))
    workspace_.copies = kPointsPerWord - 1;
  fixed_count_ = (domain.size() + kPointsPerWord - 1) / kPointsPerWord * kPointsPerWord;
  std::vector<uint64_t> order(fixed_count_);
  std::iota(order.begin(), order.end(), 0);
  random_.shuffle(order);
  Tuple point(domain.sorts().size());
  for (size_t i = 0; i < fixed_count_; ++i) {
    domain.decode(order[i], [&](size_t place, const Value& value) { point[place] = value; });
    fixed_points_.set(i, point);
  }
}

bool Labeller::fails_on(const TupleColumns& others, size_t first, size_t count) {
  std::vector<const void*> inputs;
  subjects_.append_to(inputs);
  others.append_to(inputs, first);
  workspace_.points = count;
  workspace_.seeds = &seeds_[first];

  std::array<uint64_t, kMaxBlockPoints / kPointsPerWord> words{};
  Boxes boxes;
  differ_.run(inputs, words.data(), workspace_, boxes);
  work_ += cost_of_point_ * static_cast<double>(count - workspace_.copies);
  return std::ranges::any_of(words, [](uint64_t word) { return word != 0; });
}

/// Reals get a finer grid than the subjects have, so that some fall between any two of those.
Value Labeller::draw_related(Sort sort, Values anchors) {
  constexpr int64_t kFineSteps = 1024;
  Value value = source_.related(sort, anchors);
  if (sort != Sort::real()) return value;
  return value.real() + Rational(random_.between(-1, 1), kFineSteps);
}

/// A rule that compares a variable with a constant may fail only where the two are next to each
/// other, and no fixed point is.
bool Labeller::fails_on_related_points(const Tuple& subjects) {
  const std::span<const Sort> sorts = related_points_.sorts();
  Tuple values = subjects;
  for (size_t i = 0; i < kPointsPerWord; ++i) {
    values.resize(subjects.size());
    for (const Sort sort : sorts) values.push_back(draw_related(sort, values));
    if (i == 0) related_points_.fill(Values(values).last(sorts.size()), kPointsPerWord);
    related_points_.set(i, Values(values).last(sorts.size()));
  }
  work_ += kCostOfValue * static_cast<double>(kPointsPerWord * sorts.size());
  return fails_on(related_points_, 0, kPointsPerWord);
}

bool Labeller::holds(const Tuple& subjects) {
  work_ += kCostOfValue * static_cast<double>(subjects.size() + 1) * 3;
  subjects_.fill(subjects, kPointsPerWord);
  if (fails_on(fixed_points_, 0, kPointsPerWord)) return false;
  if (fixed_count_ > kPointsPerWord) {
    subjects_.fill(subjects, fixed_count_);
    if (fails_on(fixed_points_, kPointsPerWord, fixed_count_ - kPointsPerWord)) return false;
  }
  return is_exhaustive_ || !fails_on_related_points(subjects);
}

bool Labeller::holds_on_more_points(const Tuple& subjects) {
  constexpr int kMoreWords = 3;
  if (is_exhaustive_) return true;
  subjects_.fill(subjects, kPointsPerWord);
  for (int word = 0; word < kMoreWords; ++word) {
    if (fails_on_related_points(subjects)) return false;
  }
  return true;
}

void Labeller::add_point(const Tuple& others) {
  if (is_exhaustive_) return;
  fixed_points_.set(added_count_ % kPointsPerWord, others);
  ++added_count_;
}

}  // namespace rulesmith::repair
