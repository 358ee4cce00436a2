#include <algorithm>
#include <array>
#include <bit>
#include <cfenv>
#include <cmath>
#include <cstdlib>
#include <type_traits>

#include "enumerator/terms/columns/dispatch.h"
#include "enumerator/terms/columns/float_lanes.h"
#include "enumerator/terms/sampling/points.h"

// Kernels for floats of up to 64 bits. The processor computes in Float32 and Float64 itself. For
// everything else a word of cells is widened to 64 bits each, so that one loop serves all formats.

namespace rulesmith {
namespace {

using WideCells = std::array<uint64_t, kPointsPerWord>;

/// The word of cells of an argument that starts at `first`. A position past the last argument gives
/// the last one.
WideCells widen(const KernelCall& call, size_t position, size_t first) {
  position = std::min(position, call.signature.arity - 1);
  WideCells wide;  // NOLINT(*-member-init): the loop fills it.
  with_lane(layout_of(call.signature.arguments[position]), [&]<class Lane>(Lane) {
    const Lane* cells = static_cast<const Lane*>(call.arguments[position]) + first;
    for (size_t i = 0; i < kPointsPerWord; ++i) wide[i] = static_cast<uint64_t>(cells[i]);
  });
  return wide;
}

/// Writes a word of results. A truth value is 0 or 1.
void narrow(const WideCells& wide, const KernelCall& call, size_t first) {
  if (call.signature.result == Sort::boolean()) {
    uint64_t word = 0;
    for (uint64_t i = 0; i < kPointsPerWord; ++i) word |= wide[i] << i;
    static_cast<uint64_t*>(call.result)[first / kPointsPerWord] = word;
    return;
  }
  with_lane(layout_of(call.signature.result), [&]<class Lane>(Lane) {
    Lane* cells = static_cast<Lane*>(call.result) + first;
    for (size_t i = 0; i < kPointsPerWord; ++i) cells[i] = static_cast<Lane>(wide[i]);
  });
}

/// A unary operator ignores `b`. Of two different zeros, an extremum gives the second.
template <Op kOp>
uint64_t apply_exactly(const FloatLanes& lanes, uint64_t a, uint64_t b) {
  switch (kOp) {
    case Op::FpAbs: return lanes.abs(a);
    case Op::FpNeg: return lanes.negate(a);
    case Op::FpIsNormal: return lanes.is_normal(a);
    case Op::FpIsSubnormal: return lanes.is_subnormal(a);
    case Op::FpIsZero: return lanes.is_zero(a);
    case Op::FpIsInfinite: return lanes.is_infinite(a);
    case Op::FpIsNaN: return lanes.is_nan(a);
    case Op::FpIsNegative: return lanes.is_negative(a);
    case Op::FpIsPositive: return lanes.is_positive(a);
    case Op::FpLt: return lanes.if_ordered(a, b, lanes.rank(a) < lanes.rank(b));
    case Op::FpLeq: return lanes.if_ordered(a, b, lanes.rank(a) <= lanes.rank(b));
    case Op::FpEq: return lanes.if_ordered(a, b, lanes.rank(a) == lanes.rank(b));
    case Op::FpMin: return (lanes.is_nan(b) | apply_exactly<Op::FpLt>(lanes, a, b)) != 0 ? a : b;
    case Op::FpMax: return (lanes.is_nan(b) | apply_exactly<Op::FpLt>(lanes, b, a)) != 0 ? a : b;
    default: std::abort();
  }
}

/// The kernel of an operator that does not round.
template <Op kOp>
void exactly(const KernelCall& call) {
  const Sort sort = call.signature.arguments[0];
  const FloatLanes lanes(sort.format());
  for (size_t first = 0; first < call.points; first += kPointsPerWord) {
    const WideCells a = widen(call, 0, first);
    const WideCells b = info(kOp).parameters().size() == 1 ? a : widen(call, 1, first);
    WideCells result;  // NOLINT(*-member-init): the loop fills it.
    for (size_t i = 0; i < kPointsPerWord; ++i) result[i] = apply_exactly<kOp>(lanes, a[i], b[i]);

    if constexpr (is_extremum(kOp)) {
      uint64_t open = 0;
      for (uint64_t i = 0; i < kPointsPerWord; ++i)
        open |= uint64_t{(lanes.abs(a[i]) | (a[i] ^ b[i] ^ lanes.sign())) == 0} << i;
      for (; open != 0; open &= open - 1) {
        const auto i = static_cast<size_t>(std::countr_zero(open));
        const bool is_negative = is_open_zero_negative(call.seeds[first + i], kOp, sort, a[i] != 0);
        result[i] = is_negative ? lanes.sign() : 0;
      }
    }
    narrow(result, call, first);
  }
}

/// The processor's own operation, in its present rounding mode. An operator ignores the operands
/// that it does not have.
template <Op kOp, class Real>
Real apply_natively(Real a, Real b, Real c) {
  switch (kOp) {
    case Op::FpAdd: return a + b;
    case Op::FpMul: return a * b;
    case Op::FpDiv: return a / b;
    case Op::FpFma: return std::fma(a, b, c);
    case Op::FpSqrt: return std::sqrt(a);
    case Op::FpRem: return std::remainder(a, b);
    case Op::FpRoundToIntegral: return std::nearbyint(a);
    default: std::abort();
  }
}

/// The position of the first argument that is no rounding mode.
constexpr size_t first_float(Op op) { return op == Op::FpRem ? 0 : 1; }

/// A result that rounds in `mode` as the exact one does.
template <Op kOp>
double apply_widely(uint64_t mode, double a, double b, double c) {
  if constexpr (kOp == Op::FpAdd) return NarrowFloats::sum(a, b, mode);
  if constexpr (kOp == Op::FpFma) return NarrowFloats::sum(a * b, c, mode);
  if constexpr (kOp == Op::FpRoundToIntegral) return NarrowFloats::round_to_integral(a, mode);
  if constexpr (kOp == Op::ToFp) return a;
  return apply_natively<kOp>(a, b, c);
}

/// The kernel of an operator whose operands and result are all of formats that NarrowFloats takes.
template <Op kOp>
void through_doubles(const KernelCall& call) {
  constexpr size_t kFirst = first_float(kOp);
  const NarrowFloats from(call.signature.arguments[kFirst].format());
  const NarrowFloats to(call.signature.result.format());
  for (size_t first = 0; first < call.points; first += kPointsPerWord) {
    const WideCells modes = kFirst == 0 ? WideCells{} : widen(call, 0, first);
    const WideCells a = widen(call, kFirst, first);
    const WideCells b = widen(call, kFirst + 1, first);
    const WideCells c = kOp == Op::FpFma ? widen(call, kFirst + 2, first) : b;
    WideCells result;  // NOLINT(*-member-init): the loop fills it.
    for (size_t i = 0; i < kPointsPerWord; ++i) {
      const double wide =
          apply_widely<kOp>(modes[i], from.decode(a[i]), from.decode(b[i]), from.decode(c[i]));
      result[i] = to.encode(wide, modes[i]);
    }
    narrow(result, call, first);
  }
}

/// A bit for each mode that some point of `call` has.
unsigned modes_of(const KernelCall& call) {
  if (first_float(call.signature.head.op) == 0) return 1;
  const auto* modes = static_cast<const uint8_t*>(call.arguments[0]);
  unsigned present = 0;
  for (size_t i = 0; i < call.points; ++i) present |= 1U << modes[i];
  return present;
}

/// Computes every point in the processor's present mode, and keeps the results where that is
/// `mode`.
template <Op kOp, class Real>
void in_present_mode(const KernelCall& call, RoundingMode mode) {
  using Lane = std::conditional_t<sizeof(Real) == sizeof(uint32_t), uint32_t, uint64_t>;
  const FloatLanes lanes(call.signature.result.format());
  const auto operand = [&](size_t i) {
    const size_t position = std::min(first_float(kOp) + i, call.signature.arity - 1);
    return static_cast<const Lane*>(call.arguments[position]);
  };
  const std::array operands{operand(0), operand(1), operand(2)};
  const auto* modes = static_cast<const RoundingMode*>(call.arguments[0]);
  auto* results = static_cast<Lane*>(call.result);

  const auto nan = static_cast<Lane>(lanes.nan());
  const auto infinity = static_cast<Lane>(lanes.infinity());
  for (size_t i = 0, points = call.points; i < points; ++i) {
    const auto at = [&](size_t position) { return std::bit_cast<Real>(operands[position][i]); };
    const auto bits = std::bit_cast<Lane>(apply_natively<kOp>(at(0), at(1), at(2)));
    const Lane cell = static_cast<Lane>(bits << 1) > static_cast<Lane>(infinity << 1) ? nan : bits;
    const Lane wanted = first_float(kOp) == 0 || modes[i] == mode ? ~Lane{0} : 0;
    results[i] = (cell & wanted) | (results[i] & ~wanted);
  }
}

/// The kernel of an operator on Float32 or Float64. It takes a pass for each mode that occurs.
template <Op kOp, class Real>
void natively(const KernelCall& call) {
  using enum RoundingMode;
  const unsigned present = modes_of(call);
  const auto occurs = [&](RoundingMode mode) {
    return (present >> static_cast<int>(mode) & 1) != 0;
  };

  // No processor rounds ties away from zero.
  if (occurs(NearestAway)) {
    if constexpr (std::is_same_v<Real, float>) return through_doubles<kOp>(call);
    const auto* modes = static_cast<const RoundingMode*>(call.arguments[0]);
    for (size_t i = 0; i < call.points; ++i) {
      if (modes[i] == NearestAway) evaluate_point(call, i);
    }
  }

  for (const auto& [mode, direction] :
       {std::pair(Up, FE_UPWARD), std::pair(Down, FE_DOWNWARD),
        std::pair(TowardZero, FE_TOWARDZERO), std::pair(NearestEven, FE_TONEAREST)}) {
    if (!occurs(mode)) continue;
    std::fesetround(direction);
    in_present_mode<kOp, Real>(call, mode);
  }
  std::fesetround(FE_TONEAREST);
}

template <Op... kOps>
Kernel find_exact_kernel(Op op, InstructionSet instructions) {
  Kernel found = nullptr;
  ((found = op == kOps ? compiled_for<exactly<kOps>>(instructions) : found), ...);
  return found;
}

template <Op kOp>
Kernel rounding_kernel(FloatFormat format, InstructionSet instructions) {
  if (format == kFloat32) return compiled_for<natively<kOp, float>>(instructions);
  if (format == kFloat64) return compiled_for<natively<kOp, double>>(instructions);
  return NarrowFloats::takes(format) ? compiled_for<through_doubles<kOp>>(instructions) : nullptr;
}

template <Op... kOps>
Kernel find_rounding_kernel(Op op, FloatFormat format, InstructionSet instructions) {
  Kernel found = nullptr;
  ((found = op == kOps ? rounding_kernel<kOps>(format, instructions) : found), ...);
  return found;
}

}  // namespace

Kernel find_float_kernel(const KernelSignature& signature, InstructionSet instructions) {
  using enum Op;
  const Op op = signature.head.op;
  const Sort operand = signature.arguments[signature.arity - 1];
  if (!operand.is(SortKind::Float) || operand.format().width() > 64) return nullptr;

  if (op == ToFp) {
    const bool is_narrow =
        NarrowFloats::takes(operand.format()) && NarrowFloats::takes(signature.result.format());
    return is_narrow ? compiled_for<through_doubles<ToFp>>(instructions) : nullptr;
  }
  const Kernel exact =
      find_exact_kernel<FpAbs, FpNeg, FpIsNormal, FpIsSubnormal, FpIsZero, FpIsInfinite, FpIsNaN,
                        FpIsNegative, FpIsPositive, FpLt, FpLeq, FpEq, FpMin, FpMax>(op,
                                                                                     instructions);
  if (exact != nullptr) return exact;
  return find_rounding_kernel<FpAdd, FpMul, FpDiv, FpFma, FpSqrt, FpRem, FpRoundToIntegral>(
      op, operand.format(), instructions);
}

}  // namespace rulesmith
