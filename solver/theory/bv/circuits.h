#pragma once

#include "solver/term/op.h"
#include "solver/theory/bv/gates.h"

namespace rulesmith {

/// The bits of a bit-vector, the least significant first.
using Bits = std::vector<Bit>;

/// Bit-blasting: the circuits of the bit-vector operators.
class Circuits {
 public:
  explicit Circuits(Gates& gates) : gates_(gates) {}

  /// For an operator that the rewriter's normal forms have, and that gives a bit-vector.
  Bits apply(Operator head, std::span<const Bits* const> arguments);
  Bits choose(Bit condition, const Bits& then, const Bits& otherwise);
  Bits sum(std::span<const Bits* const> summands);
  Bits subtract(const Bits& a, const Bits& b) { return add(a, complement(b), kOne); }
  Bit equal(const Bits& a, const Bits& b);
  Bit less(const Bits& a, const Bits& b, bool is_signed);

 private:
  struct Division {
    Bits quotient;
    Bits remainder;
  };

  static Bits complement(Bits bits);
  Bits add(const Bits& a, const Bits& b, Bit carry = kZero);
  Bits binary(Op op, const Bits& a, const Bits& b);
  Bits negate_if(Bit condition, const Bits& bits);
  Bits multiply(const Bits& a, const Bits& b);
  Bits multiply_by_constant(const Bits& a, const Bits& constant);
  Division divide(const Bits& dividend, const Bits& divisor);
  Bits divide_signed(Op op, const Bits& dividend, const Bits& divisor);
  Bits shift(Op op, Bits bits, const Bits& amount);

  Gates& gates_;
};

}  // namespace rulesmith
