#pragma once

#include <cstdint>

#include "enumerator/prove/decide.h"

namespace rulesmith {

/// Asks our SMT solver for a point that meets the condition, and at which the sides differ.
class BySolver final : public Stage {
 public:
  /// Rewriting mostly helps the solver, but it can also destroy the structure that two sides
  /// share. So a strategy may try both forms.
  enum class Form : uint8_t { AsWritten, Rewritten };
  /// A brief try is followed by a full one, so it does not count among the `solver_failures`.
  enum class Try : uint8_t { Brief, Full };

  /// The stage takes at most about `most_steps` solver steps, and no more than the budget has left.
  BySolver(Form form, uint64_t most_steps, Try kind = Try::Full)
      : form_(form), most_steps_(most_steps), try_(kind) {}

  Verdict run(Attempt& attempt) const override;

 private:
  Form form_;
  uint64_t most_steps_;
  Try try_;
};

}  // namespace rulesmith
