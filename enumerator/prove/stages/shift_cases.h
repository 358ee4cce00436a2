#pragma once

#include <cstdint>

#include "enumerator/prove/decide.h"

namespace rulesmith {

/// Decides a claim by cases on the amounts of its shifts.
///
/// A shift by an unknown amount is a barrel shifter, and with a product around it the solver's
/// search is hopeless at 32 bits. But only `width + 1` amounts matter. At each of them the shift is
/// mere wiring, and the sides mostly get the same circuit or the same normal form. The cases are
/// made in shifts/.
class ByShiftCases final : public Stage {
 public:
  /// The stage takes at most about `most_steps` solver steps for all cases, and no more than the
  /// budget has left.
  explicit ByShiftCases(uint64_t most_steps) : most_steps_(most_steps) {}

  Verdict run(Attempt& attempt) const override;

 private:
  uint64_t most_steps_;
};

}  // namespace rulesmith
