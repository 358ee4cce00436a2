#pragma once

#include <absl/container/flat_hash_map.h>

#include "solver/smt/encoder.h"
#include "solver/theory/extension.h"

namespace rulesmith {

/// Lazy bit-blasting of products, quotients and remainders, whose circuits are quadratic in the
/// width. Such a term starts as unconstrained bits, and gets its circuit only if a candidate model
/// gives it a wrong value.
class LazyCircuits final : public Extension {
 public:
  LazyCircuits(Abstraction& base, Encoder& encoder) : base_(base), encoder_(encoder) {}

  bool add(TermId term) override { return encoder_.is_postponed(term); }
  TermId substitute(TermId term, Reason& reason) override;
  void reduce(TermId term) override { encoder_.demand_circuit(term); }
  void refine(Terms wrong) override;

 private:
  Abstraction& base_;
  Encoder& encoder_;
  /// For each term, how many lemmas have stated its value on particular inputs.
  absl::flat_hash_map<TermId, int> corrections_;
};

}  // namespace rulesmith
