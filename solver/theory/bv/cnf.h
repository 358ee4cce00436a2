#pragma once

#include "solver/sat/sat_solver.h"
#include "solver/theory/bv/gates.h"

namespace rulesmith {

/// Tseitin's encoding of a circuit, made on demand: a gate that nothing asks for costs no clause.
class Cnf {
 public:
  Cnf(Gates& gates, SatSolver& sat) : gates_(gates), sat_(sat) {}

  Literal literal(Bit bit);
  /// An input of the circuit that is `literal`.
  Bit bit(Literal literal);
  /// Adds clauses for: `guard` implies `bit`.
  void require(Bit bit, Literal guard);
  /// After a satisfying search, for an input or a bit with a literal. An input without one is free.
  bool value(Bit bit) const { return is_encoded(bit) ? *sat_.value(known(bit)) : bit.negated(); }

 private:
  bool is_encoded(Bit bit) const { return bit.node() < literals_.size() && literals_[bit.node()]; }
  Literal known(Bit bit) const { return literals_[bit.node()]->negated_if(bit.negated()); }
  void operands(Bit gate, std::vector<Bit>& found) const;
  void define(Bit gate, std::span<const Bit> inputs);

  Gates& gates_;
  SatSolver& sat_;
  std::vector<std::optional<Literal>> literals_{Literal::constant(true)};  // By gate.
  absl::flat_hash_map<uint32_t, Bit> inputs_{{0, kOne}};                   // By variable.
  std::vector<Literal> clause_;
};

}  // namespace rulesmith
