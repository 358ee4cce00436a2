#pragma once

#include <span>

#include "solver/theory/floats/rounder.h"

namespace rulesmith {

/// The circuits of the floating-point operators, for any format.
///
/// The bits of a float are its IEEE 754 encoding, so comparisons and tests of its class are cheap.
/// Each encoding of NaN stands for the one NaN of SMT-LIB. An operator that computes takes its
/// operands apart, finds the result for finite numbers, has the Rounder round that, and at last
/// chooses between it and the special cases.
class FloatCircuits {
 public:
  struct Operand {
    Sort sort;
    const Bits* bits;
  };

  FloatCircuits(Gates& gates, Circuits& words) : gates_(gates), words_(words) {}

  /// The circuit of an operator in the normal form of `std`, which has no Real. `open` are the bits
  /// of the result where SMT-LIB leaves that open. For `fp.min` and `fp.max` they are two signs:
  /// for +0 with -0, and for -0 with +0.
  Bits apply(Operator head, std::span<const Operand> operands, const Bits& open = {});
  /// SMT-LIB's `=`.
  Bit identical(FloatFormat format, const Bits& a, const Bits& b);

 private:
  /// A float that has been taken apart.
  struct Unpacked {
    FloatFormat format;
    Bits encoding;
    Bit is_nan;
    Bit is_infinite;
    Bit is_zero;
    /// The hidden bit.
    Bit has_exponent;

    Bit sign() const { return encoding.back(); }
    Bits magnitude() const { return {encoding.begin(), encoding.end() - 1}; }
  };
  /// What an operation gives, unless that is finite.
  struct SpecialCases {
    Bit is_nan = kZero;
    Bit is_infinite = kZero;
    Bit sign_of_infinity = kZero;
  };

  Unpacked unpack(FloatFormat format, const Bits& encoding);
  /// The number that a finite float is, with an exponent that is wide enough to compute with.
  Scaled scaled(const Unpacked& x);
  Scaled normalised(const Unpacked& x) { return rounder_.normalise(scaled(x)); }
  Bits pack(FloatFormat format, const Bits& mode, const Scaled& normal, SpecialCases special);

  Bit has_class(Op test, const Unpacked& x);
  Bit compare(Op op, const Unpacked& a, const Unpacked& b);
  Bits extremum(Op op, const Unpacked& a, const Unpacked& b, const Bits& open_signs);

  Bits add(const Bits& mode, const Unpacked& a, const Unpacked& b);
  Bits multiply(const Bits& mode, const Unpacked& a, const Unpacked& b);
  Bits fused_multiply_add(const Bits& mode, const Unpacked& a, const Unpacked& b,
                          const Unpacked& c);
  Bits divide(const Bits& mode, const Unpacked& a, const Unpacked& b);
  Bits square_root(const Bits& mode, const Unpacked& x);
  Bits remainder(const Unpacked& a, const Unpacked& b);
  Bits round_to_integral(const Bits& mode, const Unpacked& x);
  Bits convert(FloatFormat format, const Bits& mode, const Unpacked& x);
  Bits from_integer(FloatFormat format, const Bits& mode, const Bits& integer, bool is_signed);
  Bits to_integer(const Bits& mode, const Unpacked& x, bool is_signed, const Bits& open);

  Scaled sum(const Bits& mode, const Scaled& a, const Scaled& b);
  Scaled product(const Unpacked& a, const Unpacked& b);
  SpecialCases special_sum(SpecialCases a, const Unpacked& b);
  SpecialCases special_product(const Unpacked& a, const Unpacked& b);
  Bit subtract_if_fits(Bits& rest, const Bits& divisor);
  Bits modulo(const Bits& dividend, const Bits& modulus);
  Bits times_power_of_two(const Bits& factor, const Bits& exponent, const Bits& modulus);

  Gates& gates_;
  Circuits& words_;
  Rounder rounder_{gates_, words_};
};

}  // namespace rulesmith
