#pragma once

#include <cstdint>

#include "enumerator/prove/decide.h"

namespace rulesmith {

/// Asks the solver for a point that meets the claim's condition, if no sample has met it.
///
/// If there is none, the claim holds vacuously. Otherwise the claim is tried at that point, and the
/// search moves there, so that later stages sample among its neighbours.
class ByConditionModel final : public Stage {
 public:
  /// The stage takes at most about `most_steps` solver steps, and no more than the budget has left.
  explicit ByConditionModel(uint64_t most_steps) : most_steps_(most_steps) {}

  Verdict run(Attempt& attempt) const override;

 private:
  uint64_t most_steps_;
};

}  // namespace rulesmith
