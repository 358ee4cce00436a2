#pragma once

#include <span>
#include <stdexcept>
#include <vector>

#include "solver/term/op.h"
#include "solver/theory/bv/gates.h"

namespace rulesmith {

/// The bits of a bit-vector, the least significant first.
using Bits = std::vector<Bit>;

/// Bit-blasting: builds the circuits of the bit-vector operators. Operands must have equal widths
/// wherever SMT-LIB demands it.
class Circuits {
 public:
  explicit Circuits(Gates& gates) : gates_(gates) {}

  /// The circuit of `head`, which must give a bit-vector and must occur in the rewriter's normal
  /// forms. Throws std::logic_error for any other operator. Addition and if-then-else are not built
  /// here, but by `sum` and `make_ite`.
  Bits apply(Operator head, std::span<const Bits* const> arguments);
  Bits make_ite(Bit condition, const Bits& then, const Bits& otherwise);
  /// The sum of one or more summands.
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
