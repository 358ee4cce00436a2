#pragma once

#include <cassert>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/sat/sat_solver.h"
#include "solver/theory/bv/gates.h"

namespace rulesmith {

/// Tseitin's encoding of a circuit, made on demand: a gate that nothing asks for costs no clause.
class Cnf {
 public:
  Cnf(Gates& gates, SatSolver& sat) : gates_(gates), sat_(sat) {}

  /// The literal that is equivalent to `bit`. Encodes the gates below `bit` that are not encoded
  /// yet.
  Literal literal(Bit bit);
  /// The input of the circuit that is equivalent to `literal`.
  Bit bit(Literal literal);
  /// Adds clauses for: `guard` implies `bit`.
  void require(Bit bit, Literal guard);
  /// The value of `bit` on a full assignment. `bit` must be encoded or be an input. An input that
  /// is not encoded is unconstrained, and is taken to be false.
  bool value(Bit bit) const {
    if (!is_encoded(bit)) return bit.negated();
    const std::optional<bool> assigned = sat_.value(encoded_literal(bit));
    assert(assigned.has_value());
    return *assigned;
  }

 private:
  bool is_encoded(Bit bit) const { return bit.node() < literals_.size() && literals_[bit.node()]; }
  Literal encoded_literal(Bit bit) const {
    return literals_[bit.node()]->negated_if(bit.negated());
  }
  void operands(Bit gate, std::vector<Bit>& found) const;
  void add_gate_clauses(Bit gate, std::span<const Bit> inputs);

  Gates& gates_;
  SatSolver& sat_;
  std::vector<std::optional<Literal>> literals_{Literal::constant(true)};  // By gate.
  absl::flat_hash_map<uint32_t, Bit> inputs_{{0, kOne}};                   // By variable.
  std::vector<Literal> clause_;
};

}  // namespace rulesmith
