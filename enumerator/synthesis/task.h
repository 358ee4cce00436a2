#pragma once

#include <optional>
#include <span>
#include <vector>

#include "enumerator/synthesis/example.h"
#include "enumerator/terms/columns/point_set.h"
#include "enumerator/terms/columns/program.h"
#include "enumerator/terms/grammar/grammar.h"
#include "enumerator/terms/sampling/points.h"

namespace rulesmith::synthesis {

/// What some examples ask of one function. The task's points are the arguments with which the
/// examples call the function, so terms that agree on the points pass the same examples.
class Task {
 public:
  /// The examples must have at most kMaxBlockPoints calls in all, and no call may be inside
  /// another.
  Task(std::span<const Example* const> examples, size_t function, const Grammar& grammar,
       TermStore& terms);

  /// The points, with copies of the last to fill a word. All columns have `points().size()` cells.
  const Points& points() const { return points_; }
  /// The set of all points, without the copies.
  const PointSet& all() const { return all_; }
  /// The point at which the example with index `example` makes its call with index `call`, which
  /// must be a call of this function.
  size_t point_of(size_t example, size_t call) const { return call_points_[example][call]; }

  /// Whether a term with the values `column` passes the examples that call no other function.
  bool accepts(const void* column);

  /// Whether there are examples, and each makes exactly one call, of this function, so that each
  /// point can have a term of its own.
  bool is_pointwise() const { return is_pointwise_; }
  /// The points at which the values `column` are right. The task must be pointwise.
  PointSet covered_by(const void* column);

  /// The one right result at each point. Empty unless the examples give them all.
  const std::vector<Value>& outputs() const { return outputs_; }
  const void* output_column() const { return output_column_.data(); }

  /// Runs `program` on all the points. The result lasts until the next run.
  const void* run(const Program& program, std::span<const void* const> inputs);

 private:
  struct CachedResult {
    std::optional<Value> result;
    bool is_right = false;
  };
  static constexpr size_t kCacheSlotsPerPoint = 64;

  std::vector<std::vector<Value>> collect_inputs(size_t function);
  void set_points(std::span<const std::vector<Value>> inputs, size_t variable_count);
  void find_outputs(size_t count, TermStore& terms);
  bool is_right_at(size_t point, Value result);
  bool holds(size_t example, const void* column) const;

  std::vector<const Example*> examples_;
  std::vector<std::vector<size_t>> call_points_;  // By example and call.
  /// The indices of the examples that call no other function. The one that failed last is first.
  std::vector<size_t> own_examples_;
  std::vector<std::vector<const Example*>> examples_at_;  // By point, if the task is pointwise.
  std::vector<CachedResult> cache_;  // By point and hash: many terms give the same few results.
  Sort sort_;
  Points points_;
  PointSet all_{0};
  bool is_pointwise_ = true;
  std::vector<Value> outputs_;
  BigVector<Uint128> output_column_;
  Boxes output_boxes_;
  std::optional<Program> equality_;  // Compares two columns. It is set only if there are outputs.
  Workspace workspace_;
  BigVector<Uint128> result_;
  Boxes result_boxes_;
};

}  // namespace rulesmith::synthesis
