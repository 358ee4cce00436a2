#include <cstdlib>
#include <optional>

#include "enumerator/terms/columns/cellwise.h"
#include "enumerator/terms/sampling/points.h"

// The kernels for Ints, which `find_number_kernel` in kernel.h hands out. A NumberCell holds 63
// bits, so no sum or negation of cells overflows a word. At a point where an argument or the result
// does not fit a cell (is *boxed*), the evaluator computes the result.

namespace rulesmith {
namespace {

/// An empty result leaves the point to the evaluator.
using MaybeNumber = std::optional<NumberCell>;
using MaybeBool = std::optional<bool>;

MaybeNumber if_it_fits(int64_t number) {
  return NumberCell::fits(number) ? MaybeNumber(NumberCell{number}) : std::nullopt;
}

MaybeNumber negate(NumberCell a) { return if_it_fits(-a.value); }
MaybeNumber magnitude(NumberCell a) { return if_it_fits(std::abs(a.value)); }
MaybeNumber add(NumberCell a, NumberCell b) { return if_it_fits(a.value + b.value); }
MaybeNumber subtract(NumberCell a, NumberCell b) { return if_it_fits(a.value - b.value); }
MaybeBool equal(NumberCell a, NumberCell b) { return a == b; }
MaybeBool less(NumberCell a, NumberCell b) { return a.value < b.value; }

MaybeNumber multiply(NumberCell a, NumberCell b) {
  int64_t product = 0;
  return __builtin_mul_overflow(a.value, b.value, &product) ? std::nullopt : if_it_fits(product);
}

/// `div` or `mod` as in SMT-LIB, where the remainder is never negative. C++ rounds towards zero.
template <Op kOp>
int64_t divide_or_mod(int64_t a, int64_t b, uint64_t seed) {
  static_assert(kOp == Op::Div || kOp == Op::Mod);
  if (b == 0) return result_at_zero_divisor(seed, kOp, static_cast<uint64_t>(a));
  const int64_t remainder = a % b;
  if (kOp == Op::Mod) return remainder < 0 ? remainder + std::abs(b) : remainder;
  const int64_t sign_of_b = b < 0 ? -1 : 1;
  return remainder < 0 ? a / b - sign_of_b : a / b;
}

/// Division is not `cellwise`, because zero divisors are common and the result there depends on the
/// point's seed.
template <Op kOp>
void divide(const KernelCall& call) {
  for (size_t i = 0; i < call.points; ++i) {
    const NumberCell a = static_cast<const NumberCell*>(call.arguments[0])[i];
    const NumberCell b = static_cast<const NumberCell*>(call.arguments[1])[i];
    const MaybeNumber result =
        a.is_boxed() || b.is_boxed()
            ? std::nullopt
            : if_it_fits(divide_or_mod<kOp>(a.value, b.value, call.seeds[i]));
    if (result) {
      static_cast<NumberCell*>(call.result)[i] = *result;
    } else {
      evaluate_point(call, i);
    }
  }
}

}  // namespace

Kernel find_number_kernel(const KernelSignature& signature, InstructionSet instructions) {
  if (signature.arguments[0] != Sort::integer()) return nullptr;
  switch (signature.head.op) {
    case Op::Neg: return cellwise<negate>(instructions);
    case Op::Abs: return cellwise<magnitude>(instructions);
    case Op::Add: return cellwise<add>(instructions);
    case Op::Sub: return cellwise<subtract>(instructions);
    case Op::Mul: return cellwise<multiply>(instructions);
    case Op::Equal: return cellwise<equal>(instructions);
    case Op::Lt: return cellwise<less>(instructions);
    case Op::Div: return divide<Op::Div>;
    case Op::Mod: return divide<Op::Mod>;
    // The other comparisons have been lowered to `<`. Any other operator goes to the evaluator.
    default: return nullptr;
  }
}

}  // namespace rulesmith
