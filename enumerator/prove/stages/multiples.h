#pragma once

#include <cstdint>

#include "enumerator/prove/decide.h"

namespace rulesmith {

/// Proves a claim whose condition says that a non-zero integer b divides a variable a, by writing a
/// as a multiple of b.
///
/// To the solver, `(div a b)` is a quotient and a remainder that it must reason about with products
/// of unknowns. With `(* k b)` in the place of a, the rewriter cancels b.
class ByMultiples final : public Stage {
 public:
  explicit ByMultiples(uint64_t most_steps) : most_steps_(most_steps) {}

  Verdict run(Attempt& attempt) const override;

 private:
  uint64_t most_steps_;
};

}  // namespace rulesmith
