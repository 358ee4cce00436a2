#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <type_traits>

#include "enumerator/terms/columns/dispatch.h"

// Kernels for Bool, with 64 points to a word, and for bit-vectors in the narrowest lane that fits.
// The bits of a lane above the width are always zero. No loop has a branch on a value, so all of
// them vectorise: a condition becomes a mask with all bits set or none.

namespace rulesmith {
namespace {

/// The bit-vector operators at one width, on the unsigned type `Lane`.
template <class Lane>
class LaneArithmetic {
 public:
  explicit LaneArithmetic(uint32_t width)
      : width_(static_cast<Lane>(width)),
        sign_(static_cast<Lane>(Lane{1} << (width - 1))),
        mask_(static_cast<Lane>(sign_ | (sign_ - 1))) {}

  /// A comparison gives 0 or 1, and a unary operator ignores `b`. Every operator that
  /// `find_lane_kernel` lists must have a case.
  template <Op kOp>
  Lane apply(Lane a, Lane b) const {
    switch (kOp) {
      case Op::BvNot: return a ^ mask_;
      case Op::BvNeg: return truncate(Wide{0} - a);
      case Op::BvAnd: return a & b;
      case Op::BvOr: return a | b;
      case Op::BvXor: return a ^ b;
      case Op::BvAdd: return truncate(Wide{a} + b);
      case Op::BvSub: return truncate(Wide{a} - b);
      case Op::BvMul: return truncate(Wide{a} * b);
      case Op::BvUdiv: return quotient(a, b);
      case Op::BvUrem: return remainder(a, b);
      case Op::BvSdiv: return negate_if(sign_mask(a ^ b), quotient(magnitude(a), magnitude(b)));
      case Op::BvSrem: return negate_if(sign_mask(a), remainder(magnitude(a), magnitude(b)));
      case Op::BvSmod: {
        // If the signs differ, adding the divisor to a remainder gives it the divisor's sign.
        const Lane rest = apply<Op::BvSrem>(a, b);
        return truncate(Wide{rest} + (b & sign_mask(a ^ b) & mask_if(rest != 0)));
      }
      case Op::BvShl: return truncate(shift<true>(a, b));
      case Op::BvLshr: return shift<false>(a, b);
      case Op::BvAshr: return shift<false>(a ^ sign_mask(a), b) ^ sign_mask(a);
      case Op::BvUlt: return a < b;
      case Op::BvSlt: return static_cast<Lane>(a ^ sign_) < static_cast<Lane>(b ^ sign_);
      case Op::Equal: return a == b;
      default: std::abort();
    }
  }

 private:
  using Wide = std::common_type_t<Lane, unsigned>;  // Narrow lanes would be promoted to int.

  Lane truncate(Wide bits) const { return static_cast<Lane>(bits & mask_); }
  Lane mask_if(bool condition) const { return condition ? mask_ : Lane{0}; }
  Lane sign_mask(Lane a) const { return mask_if((a & sign_) != 0); }
  /// -a if `mask` has all bits set, and a if `mask` is zero.
  Lane negate_if(Lane mask, Lane a) const {
    return truncate(Wide{static_cast<Lane>(a ^ mask)} - mask);
  }
  Lane magnitude(Lane a) const { return negate_if(sign_mask(a), a); }

  /// There is no SIMD division of integers. With more mantissa bits than the lane has, rounding
  /// never reaches the next whole number, so a floating-point quotient truncates exactly. Lanes of
  /// 64 bits or more have no such type, and divide as integers.
  Lane quotient(Lane a, Lane b) const {
    const Lane divisor = b | static_cast<Lane>(b == 0);
    using Real = std::conditional_t<sizeof(Lane) <= 2, float,
                                    std::conditional_t<sizeof(Lane) == 4, double, Lane>>;
    return static_cast<Lane>(static_cast<Real>(a) / static_cast<Real>(divisor)) | mask_if(b == 0);
  }
  Lane remainder(Lane a, Lane b) const { return truncate(a - Wide{quotient(a, b)} * b); }

  /// Narrow lanes have no SIMD shift with a separate amount for each lane, so they go through a
  /// barrel shifter.
  template <bool kLeft>
  Lane shift(Lane a, Lane amount) const {
    const auto by = [](Lane bits, unsigned count) {
      return static_cast<Lane>(kLeft ? Wide{bits} << count : Wide{bits} >> count);
    };
    if constexpr (sizeof(Lane) > 2) {
      a = by(a, amount % (8 * sizeof(Lane)));
    } else {
      a = (amount & 1) != 0 ? by(a, 1) : a;
      a = (amount & 2) != 0 ? by(a, 2) : a;
      a = (amount & 4) != 0 ? by(a, 4) : a;
      if (sizeof(Lane) == 2) a = (amount & 8) != 0 ? by(a, 8) : a;
    }
    return amount < width_ ? a : Lane{0};
  }

  Lane width_;
  Lane sign_;  // The highest bit of the width.
  Lane mask_;  // All bits of the width.
};

/// The column of an argument. A position past the last argument gives the last one, so that one
/// loop serves operators of any arity.
template <class Lane>
const Lane* argument(const KernelCall& call, size_t position) {
  return static_cast<const Lane*>(call.arguments[std::min(position, call.signature.arity - 1)]);
}

template <class Lane, Op kOp, class Result>
void apply_to_word(const LaneArithmetic<Lane> arithmetic, const Lane* __restrict a,
                   const Lane* __restrict b, Result* __restrict result) {
  for (size_t i = 0; i < kPointsPerWord; ++i) {
    result[i] = static_cast<Result>(arithmetic.template apply<kOp>(a[i], b[i]));
  }
}

/// Packs 64 bytes, each 0 or 1, into a word. The multiplication gathers the low bits of eight bytes
/// into the top byte.
uint64_t pack_bits(const std::array<uint8_t, kPointsPerWord>& truths) {
  static_assert(std::endian::native == std::endian::little);
  uint64_t word = 0;
  for (size_t first = 0; first < kPointsPerWord; first += 8) {
    uint64_t bytes = 0;
    std::memcpy(&bytes, &truths[first], sizeof bytes);
    word |= (bytes * 0x0102040810204080 >> 56) << first;
  }
  return word;
}

/// The kernel of an operator that LaneArithmetic has.
template <class Lane, Op kOp>
void lanewise(const KernelCall& call) {
  // A packed array has no width of its own, and needs none to be compared.
  const LaneArithmetic<Lane> arithmetic(std::max(call.signature.arguments[0].encoding_width(), 1U));
  const auto* a = argument<Lane>(call, 0);
  const auto* b = argument<Lane>(call, 1);
  void* result = call.result;
  for (size_t first = 0, points = call.points; first < points; first += kPointsPerWord) {
    if constexpr (kOp == Op::Equal || kOp == Op::BvUlt || kOp == Op::BvSlt) {
      std::array<uint8_t, kPointsPerWord> truths{};
      apply_to_word<Lane, kOp>(arithmetic, a + first, b + first, truths.data());
      static_cast<uint64_t*>(result)[first / kPointsPerWord] = pack_bits(truths);
    } else {
      apply_to_word<Lane, kOp>(arithmetic, a + first, b + first,
                               static_cast<Lane*>(result) + first);
    }
  }
}

/// The kernel of `ite`, for cells of the size of `Lane`.
template <class Lane>
void choose(const KernelCall& call) {
  const auto* conditions = argument<uint64_t>(call, 0);
  const Lane* __restrict then = argument<Lane>(call, 1);
  const Lane* __restrict otherwise = argument<Lane>(call, 2);
  Lane* __restrict result = static_cast<Lane*>(call.result);
  for (size_t first = 0, points = call.points; first < points; first += kPointsPerWord) {
    const uint64_t word = conditions[first / kPointsPerWord];
    for (uint64_t i = 0; i < kPointsPerWord; ++i) {
      const auto taken = static_cast<Lane>(Lane{0} - static_cast<Lane>(word >> i & 1));
      result[first + i] = (then[first + i] & taken) | (otherwise[first + i] & ~taken);
    }
  }
}

/// Extends with zeros, or keeps the low bits.
template <class From, class To>
void resize(const KernelCall& call) {
  const To mask = LaneArithmetic<To>(call.signature.result.width()).template apply<Op::BvNot>(0, 0);
  const From* __restrict bits = argument<From>(call, 0);
  To* __restrict result = static_cast<To*>(call.result);
  for (size_t i = 0, points = call.points; i < points; ++i) {
    result[i] = static_cast<To>(bits[i]) & mask;
  }
}

/// The kernel of an operator on Bool.
template <Op kOp>
void connective(const KernelCall& call) {
  static_assert(kOp == Op::Not || kOp == Op::And || kOp == Op::Or || kOp == Op::Xor ||
                kOp == Op::Ite);
  const auto* a = argument<uint64_t>(call, 0);
  const auto* b = argument<uint64_t>(call, 1);
  const auto* c = argument<uint64_t>(call, 2);
  auto* result = static_cast<uint64_t*>(call.result);
  for (size_t i = 0, words = call.points / kPointsPerWord; i < words; ++i) {
    if constexpr (kOp == Op::Not) result[i] = ~a[i];
    if constexpr (kOp == Op::And) result[i] = a[i] & b[i];
    if constexpr (kOp == Op::Or) result[i] = a[i] | b[i];
    if constexpr (kOp == Op::Xor) result[i] = a[i] ^ b[i];
    if constexpr (kOp == Op::Ite) result[i] = (a[i] & b[i]) | (~a[i] & c[i]);
  }
}

/// The kernel of `op` if it is one of `kOps`, and otherwise null.
template <class Lane, Op... kOps>
Kernel lanewise_for(Op op, InstructionSet instructions) {
  const std::array ops{kOps...};
  const std::array kernels{compiled_for<lanewise<Lane, kOps>>(instructions)...};
  for (size_t i = 0; i < ops.size(); ++i) {
    if (ops[i] == op) return kernels[i];
  }
  return nullptr;
}

/// An `ite` only copies cells, whatever they hold, so any cell is treated as a lane of its size.
Kernel find_choice(Layout layout, InstructionSet instructions) {
  static_assert(sizeof(NumberCell) == 8 && sizeof(BoxedCell) == 8 && sizeof(TextCell) == 16);
  if (layout == Layout::Bits) return connective<Op::Ite>;
  if (layout == Layout::Number || layout == Layout::Boxed) layout = Layout::U64;
  if (layout == Layout::Text) layout = Layout::U128;
  return with_lane(layout,
                   [&]<class Lane>(Lane) { return compiled_for<choose<Lane>>(instructions); });
}

}  // namespace

Kernel find_lane_kernel(const KernelSignature& signature, InstructionSet instructions) {
  using enum Op;
  const Op op = signature.head.op;
  const Layout from = layout_of(signature.arguments[0]);
  const Layout to = layout_of(signature.result);
  if (op == Not) return connective<Not>;
  if (op == And) return connective<And>;
  if (op == Or) return connective<Or>;
  if (op == Xor) return connective<Xor>;
  if (op == Ite) return find_choice(to, instructions);
  if (!is_lane(from)) return nullptr;

  const bool keeps_low_bits = op == ZeroExtend || (op == Extract && signature.head.indices[1] == 0);
  return with_lane(from, [&]<class Lane>(Lane) {
    if (keeps_low_bits && is_lane(to)) {
      return with_lane(to, []<class To>(To) -> Kernel { return resize<Lane, To>; });
    }
    return lanewise_for<Lane, BvNot, BvNeg, BvAnd, BvOr, BvXor, BvAdd, BvSub, BvMul, BvUdiv, BvUrem,
                        BvSdiv, BvSrem, BvSmod, BvShl, BvLshr, BvAshr, BvUlt, BvSlt, Equal>(
        op, instructions);
  });
}

}  // namespace rulesmith
