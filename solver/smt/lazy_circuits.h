#pragma once

#include "solver/smt/encoder.h"
#include "solver/theory/extension.h"

namespace rulesmith {

/// Products, quotients and remainders of bit-vectors, whose circuits are quadratic. They start as
/// free bits, and get a circuit only if a candidate model has them wrong.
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
  absl::flat_hash_map<TermId, int> corrections_;
};

}  // namespace rulesmith
