#pragma once

#include <cstdint>

#include "enumerator/prove/decide.h"

namespace rulesmith {

/// Proves a claim about words, or about bit-vectors of one width, by an argument that holds at
/// every width; see widths/every_width.h. Such an argument costs no more at 64 bits than at 4,
/// where bit-blasting may need hours for one product.
class ByEveryWidth final : public Stage {
 public:
  /// Without steps for the solver, the stage takes only microseconds.
  explicit ByEveryWidth(uint64_t most_steps = 0) : most_steps_(most_steps) {}

  Verdict run(Attempt& attempt) const override;

 private:
  uint64_t most_steps_;
};

}  // namespace rulesmith
