#pragma once

#include <cstdint>

#include "enumerator/prove/decide.h"

namespace rulesmith {

/// Proves a small claim about products and divisions of integers by symbolic execution, which turns
/// it into identities of polynomials; see integers/region.h. It trusts no rewrite rule.
///
/// The solver bounds products by tangent planes, which cannot show that a * a and a have one
/// parity. With 2k or 2k + 1 in the place of a, that can be read off.
class ByIntegerCases final : public Stage {
 public:
  explicit ByIntegerCases(uint64_t most_steps) : most_steps_(most_steps) {}

  Verdict run(Attempt& attempt) const override;

 private:
  uint64_t most_steps_;
};

}  // namespace rulesmith
