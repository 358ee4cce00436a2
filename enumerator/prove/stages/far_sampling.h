#pragma once

#include <cstddef>

#include "enumerator/prove/decide.h"

namespace rulesmith {

/// Evaluates a claim at the large values that its own constants point to; see search/far_values.h.
/// A rule that holds for strings shorter than 1,000 characters passes all ordinary samples.
class ByFarSampling final : public Stage {
 public:
  /// The stage tries this many `points` for each bound on the length of strings.
  explicit ByFarSampling(size_t points) : points_(points) {}

  Verdict run(Attempt& attempt) const override;

 private:
  size_t points_;
};

}  // namespace rulesmith
