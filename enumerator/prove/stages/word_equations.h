#pragma once

#include <cstdint>

#include "enumerator/prove/decide.h"

namespace rulesmith {

/// Decides a small claim about strings by symbolic execution, which turns it into cases of word
/// equations with lengths; see strings/branch.h. It trusts no rewrite rule.
///
/// The solver reasons about single characters, so it often refutes one length of a pattern after
/// another. Here a pattern is one letter, whatever its length.
class ByWordEquations final : public Stage {
 public:
  explicit ByWordEquations(uint64_t most_steps) : most_steps_(most_steps) {}

  Verdict run(Attempt& attempt) const override;

 private:
  uint64_t most_steps_;
};

}  // namespace rulesmith
