#pragma once

#include <optional>

#include "enumerator/runtime/budget.h"
#include "enumerator/terms/grammar/grammar.h"
#include "enumerator/terms/sampling/points.h"

namespace rulesmith {

/// How the values of the variables are drawn.
enum class Sampler : uint8_t {
  /// Boundary values, the grammar's constants, related variables, and some uniform values. At one
  /// point in eight, random terms are then applied to these values, as under Grammar.
  Edge,
  /// Every variable on its own, uniformly.
  Random,
  /// The values of random terms of the grammar at random points.
  Grammar,
  /// None at first: every point is a model that tells two terms apart.
  Model,
};

struct SamplingOptions {
  Sampler sampler = Sampler::Edge;
  /// The number of points. The default is larger for the sorts that are cheaper to evaluate.
  std::optional<size_t> count{};
  uint64_t seed = 0;
};

/// If there are at most this many possible points, all are taken, however few points were asked
/// for. Sampler::Model is the exception, and still starts with none.
constexpr size_t kAlwaysExhaustive = size_t{1} << 16;

/// The points for the variables of `grammar`. They depend only on the grammar and on `options`.
Points sample_points(const Grammar& grammar, const TermStore& terms, const SamplingOptions& options,
                     const Budget& budget);

}  // namespace rulesmith
