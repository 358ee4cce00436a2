#include "enumerator/synthesis/task.h"

#include <algorithm>
#include <array>
#include <map>

namespace rulesmith::synthesis {

Task::Task(std::span<const Example* const> examples, size_t function, const Grammar& grammar,
           TermStore& terms)
    : examples_(examples.begin(), examples.end()), sort_(grammar.symbols[kStart].sort) {
  std::vector<std::vector<Value>> inputs;
  std::map<std::vector<Value>, size_t> places;
  for (const Example* example : examples) {
    std::vector<size_t>& own = call_points_.emplace_back();
    bool is_own = true;
    for (const auto& [callee, arguments] : example->calls()) {
      is_own &= callee == function;
      own.push_back(callee == function ? places.try_emplace(arguments, inputs.size()).first->second
                                       : 0);
      if (places.size() > inputs.size()) inputs.push_back(arguments);
    }
    if (is_own) own_.push_back(call_points_.size() - 1);
    is_pointwise_ &= is_own && own.size() == 1;
  }
  const size_t count = inputs.size();
  all_ = PointSet::first(count);
  if (inputs.empty()) {
    is_pointwise_ = false;
    inputs.emplace_back();
    for (const TermId variable : grammar.variables)
      inputs.back().push_back(Value::numbered(terms.sort(variable), 0));
  }
  points_.values.resize(grammar.variables.size());
  for (size_t point = 0; point < inputs.size() || point % kPointsPerWord != 0; ++point) {
    const std::vector<Value>& input = inputs[std::min(point, inputs.size() - 1)];
    for (size_t i = 0; i < input.size(); ++i) points_.values[i].push_back(input[i]);
    points_.seeds.push_back(0);
    points_.probes.emplace_back();
  }
  workspace_.copies = points_.copies = points_.size() - inputs.size();
  workspace_.points = points_.size();
  workspace_.seeds = points_.seeds.data();
  result_.resize(points_.size(), 0);
  if (is_pointwise_) find_outputs(count, terms);
  if (!is_pointwise_ || equality_) return;
  verdicts_.resize(count * kVerdictsPerPoint);
  examples_at_.resize(count);
  for (const size_t example : own_)
    examples_at_[point_of(example, 0)].push_back(examples_[example]);
}

void Task::find_outputs(size_t count, TermStore& terms) {
  std::vector<Value> outputs(count);
  std::vector<bool> is_given(count);
  for (const size_t example : own_) {
    const std::optional<Value>& wanted = examples_[example]->wanted();
    const size_t point = point_of(example, 0);
    if (!wanted || (is_given[point] && outputs[point] != *wanted)) return;
    is_given[point] = true;
    outputs[point] = *wanted;
  }
  outputs_ = std::move(outputs);
  output_column_.resize(points_.size(), 0);
  for (size_t point = 0; point < count; ++point)
    store(sort_, output_column_.data(), point, outputs_[point], output_boxes_);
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
      std::ranges::find_if(own_, [&](size_t example) { return !holds(example, column); });
  if (failed == own_.end()) return true;
  std::iter_swap(own_.begin(), failed);
  return false;
}

PointSet Task::covered_by(const void* column) {
  if (equality_) return all_.where(run(*equality_, std::array{column, output_column()}));
  PointSet right(points_.size());
  for (size_t point = 0; point < examples_at_.size(); ++point) {
    if (is_right_at(point, load(sort_, column, point))) right.insert(point);
  }
  return right;
}

bool Task::is_right_at(size_t point, Value result) {
  Verdict& verdict = verdicts_[point * kVerdictsPerPoint + result.hash() % kVerdictsPerPoint];
  if (verdict.result == result) return verdict.is_right;
  verdict.is_right = std::ranges::all_of(examples_at_[point], [&](const Example* example) {
    return example->holds([&](size_t, Values) { return result; });
  });
  verdict.result = std::move(result);
  return verdict.is_right;
}

const void* Task::run(const Program& program, std::span<const void* const> inputs) {
  if (!result_boxes_.empty()) result_boxes_.clear();
  program.run(inputs, result_.data(), workspace_, result_boxes_);
  return result_.data();
}

}  // namespace rulesmith::synthesis
