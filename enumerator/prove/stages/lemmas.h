#pragma once

#include "enumerator/prove/decide.h"
#include "enumerator/prove/saturation/equation_set.h"

namespace rulesmith {

/// Proves a claim from equations that were proved before, by a short equality saturation that
/// ignores the claim's condition. A pair that is hard for the solver is often an easy consequence
/// of a smaller one that it has managed.
class ByLemmas final : public Stage {
 public:
  /// `lemmas` must outlive the stage, and may grow while no claim is being decided.
  explicit ByLemmas(const EquationSet& lemmas) : lemmas_(lemmas) {}

  Verdict run(Attempt& attempt) const override;

 private:
  const EquationSet& lemmas_;
};

}  // namespace rulesmith
