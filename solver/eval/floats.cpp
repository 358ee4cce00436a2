#include <algorithm>
#include <array>
#include <cassert>
#include <cstdlib>
#include <string>

#include <mpfr.h>

#include "solver/eval/meanings.h"

// The functions of meanings.h on floats.
//
// MPFR does the arithmetic, and knows what IEEE 754 says of NaN, infinities and zeros. It has no
// subnormals, and cannot round ties away from zero. So it is asked for one bit more than the format
// keeps, cut off towards zero, and whether that was exact. Float::rounded does the rest.

namespace rulesmith::meaning {
namespace {

/// Gives MPFR its widest range of exponents for a while. That is a setting of the thread, and a
/// program that links this library may use MPFR too.
class WidestExponents {
 public:
  WidestExponents() {
    mpfr_set_emin(mpfr_get_emin_min());
    mpfr_set_emax(mpfr_get_emax_max());
  }
  WidestExponents(const WidestExponents&) = delete;
  WidestExponents& operator=(const WidestExponents&) = delete;
  ~WidestExponents() {
    mpfr_set_emin(least_);
    mpfr_set_emax(most_);
  }

 private:
  mpfr_exp_t least_ = mpfr_get_emin();
  mpfr_exp_t most_ = mpfr_get_emax();
};

/// A number of MPFR's, with one bit more than its format.
class Mpfr {
 public:
  explicit Mpfr(FloatFormat format) : format_(format) { mpfr_init2(get(), precision()); }
  explicit Mpfr(const Float& number) : Mpfr(number.format()) {
    if (number.is_nan()) return;  // As a new number is.
    if (number.is_infinite()) {
      mpfr_set_inf(get(), 1);
    } else if (fits_a_word()) {
      mpfr_set_si_2exp(get(), number.significand().to_int64().value(), number.exponent(),
                       MPFR_RNDZ);
    } else {
      mpfr_set_str(get(), number.significand().to_string(kBase).c_str(), kBase, MPFR_RNDZ);
      mpfr_mul_2si(get(), get(), number.exponent(), MPFR_RNDZ);
    }
    mpfr_setsign(get(), get(), number.is_negative(), MPFR_RNDZ);
  }
  Mpfr(const Mpfr&) = delete;
  Mpfr& operator=(const Mpfr&) = delete;
  ~Mpfr() { mpfr_clear(get()); }

  mpfr_ptr get() { return &number_; }

  /// Rounds this number, which is a result that was cut off towards zero.
  Float rounded(RoundingMode mode, bool is_exact) && {
    if (mpfr_nan_p(get())) return Float::nan(format_);
    const bool is_negative = mpfr_signbit(get());
    if (mpfr_inf_p(get())) return Float::infinity(format_, is_negative);
    if (mpfr_zero_p(get())) return Float::zero(format_, is_negative);

    const int64_t exponent = mpfr_get_exp(get()) - precision();
    const Integer sticky = is_exact ? 0 : 1;
    return Float::rounded(format_, mode, is_negative, (take_significand() << 1) + sticky,
                          exponent - 1);
  }

 private:
  static constexpr int kBase = 16;

  mpfr_prec_t precision() const { return format_.precision + 1; }
  bool fits_a_word() const { return precision() < 64; }

  /// The bits of this number as a whole number, which then replaces it.
  Integer take_significand() {
    mpfr_abs(get(), get(), MPFR_RNDZ);
    mpfr_set_exp(get(), precision());
    if (fits_a_word()) return mpfr_get_si(get(), MPFR_RNDZ);

    const auto count = static_cast<size_t>(precision() + 3) / 4;
    std::string digits(count + 2, '\0');  // MPFR wants room for a sign and a terminator.
    mpfr_exp_t point = 0;
    mpfr_get_str(digits.data(), &point, kBase, count, get(), MPFR_RNDZ);
    digits.resize(count);
    return Integer::parse(digits, kBase);
  }

  FloatFormat format_;
  __mpfr_struct number_{};
};

/// Returns zero if the result is exact. `op` ignores the operands that it does not have.
int compute(Op op, mpfr_ptr result, std::array<Mpfr, 3>& operands, mpfr_rnd_t direction) {
  const mpfr_srcptr a = operands[0].get();
  const mpfr_srcptr b = operands[1].get();
  const mpfr_srcptr c = operands[2].get();
  if (op == Op::FpAdd) return mpfr_add(result, a, b, direction);
  if (op == Op::FpSub) return mpfr_sub(result, a, b, direction);
  if (op == Op::FpMul) return mpfr_mul(result, a, b, direction);
  if (op == Op::FpDiv) return mpfr_div(result, a, b, direction);
  if (op == Op::FpFma) return mpfr_fma(result, a, b, c, direction);
  if (op == Op::FpSqrt) return mpfr_sqrt(result, a, direction);
  assert(op == Op::FpRem);
  return mpfr_remainder(result, a, b, direction);
}

/// The absolute value of `number`, rounded to a whole number. That must not be too long to write.
Integer whole_magnitude(RoundingMode mode, const Float& number) {
  if (number.exponent() >= 0) return number.significand() << number.exponent();
  return shift_right_rounded(number.significand(), -number.exponent(), mode, number.is_negative());
}

}  // namespace

Float float_arithmetic(Op op, RoundingMode mode, Values operands) {
  const auto operand = [&](size_t i) { return Mpfr(operands[i % operands.size()].floating()); };
  const WidestExponents range;
  std::array<Mpfr, 3> given{operand(0), operand(1), operand(2)};
  Mpfr result(operands[0].floating().format());
  const bool is_exact = compute(op, result.get(), given, MPFR_RNDZ) == 0;

  // The sign of a sum that cancels depends on the direction.
  if (mode == RoundingMode::Down && mpfr_zero_p(result.get())) {
    compute(op, result.get(), given, MPFR_RNDD);
  }
  return std::move(result).rounded(mode, is_exact);
}

Float round_to_integral(RoundingMode mode, const Float& number) {
  if (!number.is_finite() || number.exponent() >= 0) return number;
  return Float::rounded(number.format(), mode, number.is_negative(), whole_magnitude(mode, number),
                        0);
}

std::partial_ordering compare_floats(const Float& a, const Float& b) {
  if (a.is_nan() || b.is_nan()) return std::partial_ordering::unordered;
  return a.rank() <=> b.rank();
}

std::optional<Float> extremum(Op op, const Float& a, const Float& b) {
  assert(is_extremum(op));
  if (a.is_nan()) return b;
  if (b.is_nan() || a == b) return a;
  if (a.rank() == b.rank()) return std::nullopt;
  return (a.rank() < b.rank()) == (op == Op::FpMin) ? a : b;
}

Float from_fields(const BitVector& sign, const BitVector& exponent, const BitVector& fraction) {
  const FloatFormat format{exponent.width(), fraction.width() + 1};
  return {format, concat(concat(sign, exponent), fraction).as_unsigned()};
}

Float to_float(FloatFormat format, RoundingMode mode, const Value& source) {
  if (source.kind() == SortKind::Real) return Float::rounded(format, mode, source.real());
  if (source.kind() == SortKind::BitVec) {
    return Float::rounded(format, mode, source.bits().as_signed());
  }
  return source.floating().converted(format, mode);
}

std::optional<BitVector> float_to_bits(Operator head, RoundingMode mode, const Float& number) {
  assert(head.op == Op::FpToUbv || head.op == Op::FpToSbv);
  const uint32_t width = head.indices[0];
  if (!number.is_finite() || number.exponent() >= width) return std::nullopt;

  const Integer magnitude = whole_magnitude(mode, number);
  const Integer whole = number.is_negative() ? -magnitude : magnitude;
  const bool fits =
      head.op == Op::FpToUbv ? fits_unsigned(whole, width) : fits_signed(whole, width);
  return fits ? std::optional(BitVector(width, whole)) : std::nullopt;
}

std::optional<Rational> float_to_real(const Float& number) {
  if (!number.is_finite()) return std::nullopt;
  if (!number.is_zero() && std::abs(number.exponent()) > Sort::kMaxWidth) {
    throw Unevaluable("this float has too many digits to be written as a Real");
  }
  return number.to_rational();
}

}  // namespace rulesmith::meaning
