#include "enumerator/synthesis/task.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <map>
#include <utility>

// If the examples fix an output at every point, a term is judged by comparing its column with the
// column of outputs. Otherwise each example is evaluated on the term's values.

namespace rulesmith::synthesis {

Task::Task(std::span<const Example* const> examples, size_t function, const Grammar& grammar,
           TermStore& terms)
    : examples_(examples.begin(), examples.end()), sort_(grammar.symbols[kStart].sort) {
  const std::vector<std::vector<Value>> inputs = collect_inputs(function);
  const size_t count = inputs.size();
  all_ = PointSet::first(count);
  if (inputs.empty()) {
    // Enumeration needs at least one point, so one is made up.
    is_pointwise_ = false;
    std::vector<std::vector<Value>> made_up(1);
    for (const TermId variable : grammar.variables) {
      made_up.front().push_back(Value::numbered(terms.sort(variable), 0));
    }
    set_points(made_up, grammar.variables.size());
  } else {
    set_points(inputs, grammar.variables.size());
  }

  if (is_pointwise_) find_outputs(count, terms);
  if (!is_pointwise_ || equality_) return;

  // Without outputs to compare with, results are judged by evaluating the examples.
  cache_.resize(count * kCacheSlotsPerPoint);
  examples_at_.resize(count);
  for (const size_t example : own_examples_) {
    examples_at_[point_of(example, 0)].push_back(examples_[example]);
  }
}

/// Returns the distinct argument lists with which the examples call `function`. Also sets
/// `call_points_`, `own_examples_` and `is_pointwise_`.
std::vector<std::vector<Value>> Task::collect_inputs(size_t function) {
  std::vector<std::vector<Value>> inputs;
  std::map<std::vector<Value>, size_t> places;
  for (const Example* example : examples_) {
    std::vector<size_t>& points = call_points_.emplace_back();
    bool calls_no_other = true;
    for (const auto& [callee, arguments] : example->calls()) {
      if (callee != function) {
        calls_no_other = false;
        points.push_back(0);  // A placeholder, which is never read.
        continue;
      }
      const auto [place, is_new] = places.try_emplace(arguments, inputs.size());
      points.push_back(place->second);
      if (is_new) inputs.push_back(arguments);
    }
    if (calls_no_other) own_examples_.push_back(call_points_.size() - 1);
    is_pointwise_ &= calls_no_other && points.size() == 1;
  }
  return inputs;
}

/// Makes a point of each input, repeats the last to fill a word, and sizes the workspace to match.
void Task::set_points(std::span<const std::vector<Value>> inputs, size_t variable_count) {
  assert(!inputs.empty());
  points_.values.resize(variable_count);
  for (size_t point = 0; point < inputs.size() || point % kPointsPerWord != 0; ++point) {
    const std::vector<Value>& input = inputs[std::min(point, inputs.size() - 1)];
    for (size_t i = 0; i < input.size(); ++i) points_.values[i].push_back(input[i]);
    points_.seeds.push_back(0);
    points_.probes.emplace_back();
  }
  points_.copies = points_.size() - inputs.size();

  workspace_.copies = points_.copies;
  workspace_.points = points_.size();
  workspace_.seeds = points_.seeds.data();
  result_.resize(points_.size(), 0);
}

/// Sets `outputs_`, its column and `equality_`, if the examples fix one result at each of the
/// `count` points.
void Task::find_outputs(size_t count, TermStore& terms) {
  std::vector<Value> outputs(count);
  std::vector<bool> is_given(count);
  for (const size_t example : own_examples_) {
    const std::optional<Value>& wanted = examples_[example]->expected_output();
    const size_t point = point_of(example, 0);
    if (!wanted || (is_given[point] && outputs[point] != *wanted)) return;
    is_given[point] = true;
    outputs[point] = *wanted;
  }

  outputs_ = std::move(outputs);
  output_column_.resize(points_.size(), 0);
  for (size_t point = 0; point < count; ++point) {
    store(sort_, output_column_.data(), point, outputs_[point], output_boxes_);
  }
  pad_column(sort_, output_column_.data(), count, points_.size());
  const std::array sides{terms.variable("", sort_), terms.variable("", sort_)};
  equality_.emplace(terms, terms.make(Op::Equal, sides), sides);
}

bool Task::holds(size_t example, const void* column) const {
  return examples_[example]->holds(
      [&](size_t call, Values) { return load(sort_, column, point_of(example, call)); });
}

bool Task::accepts(const void* column) {
  if (equality_) return same_columns(sort_, column, output_column(), points_.size());

  const auto failed =
      std::ranges::find_if(own_examples_, [&](size_t example) { return !holds(example, column); });
  if (failed == own_examples_.end()) return true;
  // The next term is likely to fail the same example, so that is tried first.
  std::iter_swap(own_examples_.begin(), failed);
  return false;
}

PointSet Task::covered_by(const void* column) {
  assert(is_pointwise_);
  if (equality_) return all_.where(run(*equality_, std::array{column, output_column()}));

  PointSet right(points_.size());
  for (size_t point = 0; point < examples_at_.size(); ++point) {
    if (is_right_at(point, load(sort_, column, point))) right.insert(point);
  }
  return right;
}

bool Task::is_right_at(size_t point, Value result) {
  CachedResult& cached = cache_[point * kCacheSlotsPerPoint + result.hash() % kCacheSlotsPerPoint];
  if (cached.result == result) return cached.is_right;

  cached.is_right = std::ranges::all_of(examples_at_[point], [&](const Example* example) {
    return example->holds([&](size_t, Values) { return result; });
  });
  cached.result = std::move(result);
  return cached.is_right;
}

const void* Task::run(const Program& program, std::span<const void* const> inputs) {
  if (!result_boxes_.empty()) result_boxes_.clear();
  program.run(inputs, result_.data(), workspace_, result_boxes_);
  return result_.data();
}

}  // namespace rulesmith::synthesis
