#pragma once

#include <cstdint>

#include "enumerator/prove/decide.h"

namespace rulesmith {

/// Refutes a claim about strings by trying all short words over two characters, the shortest first.
///
/// A claim that word equations leave open mostly fails where a pattern overlaps itself or another,
/// as "ABA" does in "BAABA". Random strings seldom do that, and the solver is slow to find them.
/// But with two characters, many short words do.
class ByShortStrings final : public Stage {
 public:
  /// Its points are paid for with at most `most_steps` of the budget.
  explicit ByShortStrings(uint64_t most_steps) : most_steps_(most_steps) {}

  Verdict run(Attempt& attempt) const override;

 private:
  uint64_t most_steps_;
};

}  // namespace rulesmith
