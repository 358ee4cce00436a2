#pragma once

#include <span>
#include <stdexcept>
#include <vector>

#include <absl/functional/function_ref.h>

#include "solver/term/op.h"
#include "solver/term/value.h"
#include "solver/theory/bv/bits.h"

namespace rulesmith {

/// Whether the terms of `sort` are bit-blasted. Their bits are those of Value::encoding.
constexpr bool has_bits(Sort sort) { return sort.encoding_width() > 0; }

/// The number whose binary digits say which of `bits` are one.
Integer number_of(const Bits& bits, absl::FunctionRef<bool(Bit)> is_one);

/// Bit-blasting: builds the circuits of connectives and bit-vector operators. Operands must have
/// equal widths wherever SMT-LIB demands it.
class Circuits {
 public:
  explicit Circuits(Gates& gates) : gates_(gates) {}

  /// The bits of a value, whose sort must have bits.
  static Bits constant(const Value& value);
  /// The lowest `width` bits of `value`.
  static Bits number(size_t width, const Integer& value);
  /// New free bits for a term of `sort`, which must have bits.
  Bits inputs(Sort sort);

  /// Whether `apply` takes `op` with so many arguments. It takes each operator on formulas and
  /// bit-vectors that occurs in the rewriter's normal forms.
  static bool has_circuit(Op op, size_t argument_count);
  /// The circuit of `head`. Throws std::logic_error if it has none.
  Bits apply(Operator head, std::span<const Bits* const> arguments);
  /// The sum of one or more summands.
  Bits sum(std::span<const Bits* const> summands);

  static Bits complement(Bits bits);
  Bits make_ite(Bit condition, const Bits& then, const Bits& otherwise);
  /// Whether some bit is set.
  Bit any(const Bits& bits);
  Bit equal(const Bits& a, const Bits& b);
  Bit less(const Bits& a, const Bits& b, bool is_signed);
  Bits add(const Bits& a, const Bits& b, Bit carry = kZero);
  Bits subtract(const Bits& a, const Bits& b) { return add(a, complement(b), kOne); }
  Bits increment_if(Bit condition, const Bits& bits) {
    return add(bits, Bits(bits.size(), kZero), condition);
  }
  Bits negate_if(Bit condition, const Bits& bits);
  Bits multiply(const Bits& a, const Bits& b);

 private:
  struct Division {
    Bits quotient;
    Bits remainder;
  };

  Bits binary(Op op, Bits a, const Bits& b);
  Bits multiply_by_constant(const Bits& a, const Bits& constant);
  Division divide(const Bits& dividend, const Bits& divisor);
  Bits divide_signed(Op op, const Bits& dividend, const Bits& divisor);
  Bits shift(Op op, Bits bits, const Bits& amount);

  Gates& gates_;
};

}  // namespace rulesmith
