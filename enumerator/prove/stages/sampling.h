#pragma once

#include <cstddef>

#include "enumerator/prove/decide.h"

namespace rulesmith {

/// Evaluates a claim at points that `PointSearch` chooses. Most false claims fail at an edge case,
/// which is found far sooner than a solver would find it. If `PointSearch::search` can try every
/// assignment within `points`, and none is too costly to evaluate, that is a proof.
class BySampling final : public Stage {
 public:
  explicit BySampling(size_t points) : points_(points) {}

  Verdict run(Attempt& attempt) const override;

 private:
  size_t points_;
};

}  // namespace rulesmith
