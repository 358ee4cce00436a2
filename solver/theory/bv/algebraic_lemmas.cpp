#include "solver/theory/bv/algebraic_lemmas.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <initializer_list>
#include <utility>

// The lemmas, written with the operators of C++. Comparisons are unsigned.

namespace rulesmith {
namespace {

/// A bit-vector term or a formula.
struct BvExpression {
  BvExpression apply(Op op, BvExpression other) const {
    return {terms, terms->make(op, {term, other.term})};
  }
  BvExpression apply(Operator head) const { return {terms, terms->make(head, {term})}; }
  uint32_t width() const { return terms->sort(term).width(); }
  /// The constant of the same width.
  BvExpression constant(const Integer& number) const {
    return {terms, terms->constant(BitVector(width(), number))};
  }

  BvExpression operator-() const { return apply(Op::BvNeg); }
  BvExpression operator+(BvExpression other) const { return apply(Op::BvAdd, other); }
  BvExpression operator-(BvExpression other) const { return apply(Op::BvSub, other); }
  BvExpression operator&(BvExpression other) const { return apply(Op::BvAnd, other); }
  BvExpression operator|(BvExpression other) const { return apply(Op::BvOr, other); }
  BvExpression operator^(BvExpression other) const { return apply(Op::BvXor, other); }
  BvExpression operator<<(uint32_t count) const { return apply(Op::BvShl, constant(count)); }
  BvExpression operator>>(uint32_t count) const { return apply(Op::BvLshr, constant(count)); }
  BvExpression low_bits(uint32_t count) const { return apply({Op::Extract, count - 1, 0}); }
  BvExpression extended_to(uint32_t bits) const { return apply({Op::ZeroExtend, bits - width()}); }
  BvExpression negated_if(BvExpression condition) const {
    return {terms, terms->make(Op::Ite, {condition.term, (-*this).term, term})};
  }
  BvExpression magnitude() const { return negated_if(is_negative()); }

  BvExpression operator<(BvExpression other) const { return apply(Op::BvUlt, other); }
  BvExpression operator<=(BvExpression other) const { return apply(Op::BvUle, other); }
  BvExpression is(BvExpression other) const { return apply(Op::Equal, other); }
  BvExpression is(const Integer& number) const { return is(constant(number)); }
  BvExpression is_negative() const { return apply(Op::BvSlt, constant(0)); }
  /// That the number is less than 2^`count`, where `count` is at most the width.
  BvExpression fits_in(uint32_t count) const {
    return *this <= constant(Integer::power_of_two(count) - 1);
  }
  BvExpression has_trailing_zeros(uint32_t count) const {
    return low_bits(count + 1).is(Integer::power_of_two(count));
  }

  BvExpression operator!() const { return apply(Op::Not); }
  BvExpression operator&&(BvExpression other) const { return apply(Op::And, other); }
  BvExpression operator||(BvExpression other) const { return apply(Op::Or, other); }
  BvExpression implies(BvExpression other) const { return apply(Op::Implies, other); }

  TermStore* terms;
  TermId term;
};

/// An argument, with its unsigned value in the candidate model.
struct BvOperand : BvExpression {
  Integer value;
};

/// `result` is `op` applied to `x` and `y`.
struct BvOperation {
  Op op;
  BvOperand x;
  BvOperand y;
  BvExpression result;
};

/// A condition under which `x` * `y` does not overflow. It holds of their values if their lengths
/// add up to at most the width. Factors are most often zero-extended from half the width.
BvExpression product_fits(const BvOperand& x, const BvOperand& y) {
  const uint32_t width = x.width();
  const auto x_length = static_cast<uint32_t>(x.value.bit_length());
  const bool fits_halves = x_length <= width / 2 && y.value.bit_length() <= width / 2;
  const uint32_t split = fits_halves ? width / 2 : x_length;
  return x.fits_in(split) && y.fits_in(width - split);
}

/// Collects the lemmas for one term or for a pair.
class AlgebraicLemmas {
 public:
  AlgebraicLemmas(TermStore& terms, ValueOf value_of) : terms_(terms), value_of_(value_of) {}

  std::vector<TermId> about(TermId term) {
    if (terms_.op(term) == Op::BvMul) {
      // A product has at least the trailing zeros of each factor.
      const BvExpression product{&terms_, term};
      for (const TermId argument : terms_.arguments(term)) {
        const BvExpression factor{&terms_, argument};
        add(((factor | -factor) & product).is(product));
      }
    }
    if (terms_.arguments(term).size() != 2) return lemmas_;

    const BvOperation operation = unsigned_view(operation_of(term));
    const auto& [op, x, y, result] = operation;
    if (op == Op::BvMul) add_for_product(x, y, result);
    if (op == Op::BvUdiv) add_for_quotient(x, y, result);
    if (op == Op::BvUrem) add_for_remainder(x, y, result);
    if (op == Op::BvSmod) add_for_modulus(x, y, result);
    return lemmas_;
  }

  std::vector<TermId> relating(TermId first, TermId second) {
    if (terms_.arguments(first).size() != 2 || terms_.arguments(second).size() != 2) return {};
    for (const auto& [one, other] : {std::pair(first, second), std::pair(second, first)}) {
      BvOperation operation = operation_of(one);
      add_for_pair(operation, operation_of(other));
      if (operation.op != Op::BvMul) continue;
      std::swap(operation.x, operation.y);
      add_for_pair(operation, operation_of(other));
    }
    return lemmas_;
  }

 private:
  void add(BvExpression lemma) { lemmas_.push_back(lemma.term); }

  BvOperation operation_of(TermId term) {
    const auto operand = [&](size_t position) {
      const TermId argument = terms_.argument(term, position);
      return BvOperand{{&terms_, argument}, value_of_(argument).bits().as_unsigned()};
    };
    return {terms_.op(term), operand(0), operand(1), {&terms_, term}};
  }

  /// SMT-LIB defines `bvsdiv` and `bvsrem` by the unsigned operators on magnitudes, so these have
  /// the same lemmas. Any other operation is returned as it is.
  static BvOperation unsigned_view(const BvOperation& operation) {
    const auto& [op, x, y, result] = operation;
    if (op != Op::BvSdiv && op != Op::BvSrem) return operation;
    const auto magnitude = [](const BvOperand& operand) {
      const Integer value = BitVector(operand.width(), operand.value).as_signed().abs();
      return BvOperand{operand.magnitude(), value};
    };
    const BvExpression is_negated = op == Op::BvSdiv ? (x ^ y).is_negative() : x.is_negative();
    return {op == Op::BvSdiv ? Op::BvUdiv : Op::BvUrem, magnitude(x), magnitude(y),
            result.negated_if(is_negated)};
  }

  void add_for_product(const BvOperand& x, const BvOperand& y, BvExpression product) {
    const uint32_t width = product.width();
    add(product.low_bits(1).is((x & y).low_bits(1)));
    add_for_factor(x, y, product);
    add_for_factor(y, x, product);

    // Trailing zeros add up, and so do lengths.
    if (x.value.is_zero() || y.value.is_zero()) return;
    const auto x_zeros = static_cast<uint32_t>(x.value.trailing_zeros());
    const auto y_zeros = static_cast<uint32_t>(y.value.trailing_zeros());
    if (x_zeros + y_zeros < width) {
      add((x.has_trailing_zeros(x_zeros) && y.has_trailing_zeros(y_zeros))
              .implies(product.has_trailing_zeros(x_zeros + y_zeros)));
    }
    const auto x_length = static_cast<uint32_t>(x.value.bit_length());
    const auto y_length = static_cast<uint32_t>(y.value.bit_length());
    if (x_length + y_length < width)
      add((x.fits_in(x_length) && y.fits_in(y_length))
              .implies(product.fits_in(x_length + y_length)));
  }

  void add_for_factor(const BvOperand& factor, const BvOperand& other, BvExpression product) {
    add((!factor.is(0) && product_fits(factor, other)).implies(other <= product));
    add((factor.low_bits(1).is(1) && product.is(0)).implies(other.is(0)));

    // To multiply by a power of two, or by its negation, is to shift.
    if (factor.value.is_zero()) return;
    const auto zeros = static_cast<uint32_t>(factor.value.trailing_zeros());
    const Integer power = Integer::power_of_two(zeros);
    add(factor.is(power).implies(product.is(other << zeros)));
    add(factor.is(-power).implies(product.is(-(other << zeros))));
  }

  void add_for_quotient(const BvOperand& x, const BvOperand& y, BvExpression quotient) {
    add(y.is(0).implies(quotient.is(-1)));
    add(y.is(0) || quotient <= x);
    add((x < y).is(quotient.is(0)));
    add((y <= x && x - y < y).is(quotient.is(1) && !y.is(0)));

    // The powers of two on either side of the divisor bound the quotient.
    if (y.value.is_zero()) return;
    const auto below = static_cast<uint32_t>(y.value.bit_length() - 1);
    const auto above = static_cast<uint32_t>((y.value - 1).bit_length());
    add(y.fits_in(below) || quotient <= (x >> below));
    if (above < y.width())
      add((y <= y.constant(Integer::power_of_two(above))).implies((x >> above) <= quotient));
  }

  void add_for_remainder(const BvOperand& x, const BvOperand& y, BvExpression remainder) {
    add(y.is(0) || remainder < y);
    add((y.is(0) || x < y).implies(remainder.is(x)));
    add((y <= x).implies(remainder <= x - y));
    add((y <= x && x - y < y).implies(remainder.is(x - y)));
    // The two differ by a multiple of the divisor, so not where that has its trailing zeros.
    add(((x ^ remainder) & (y | -y)).is(x ^ remainder));
  }

  void add_for_modulus(const BvOperand& x, const BvOperand& y, BvExpression modulus) {
    add(y.is(0).implies(modulus.is(x)));
    add(y.is(0) || modulus.magnitude() < y.magnitude());
    add(y.is(0) || modulus.is(0) || !(modulus ^ y).is_negative());
    add(((x ^ modulus) & (y | -y)).is(x ^ modulus));
  }

  void add_for_pair(const BvOperation& a, const BvOperation& b) {
    if (a.op == Op::BvMul && b.op == Op::BvUdiv) add_for_inverses(a, b);
    if (a.result.width() != b.result.width()) return;
    const BvExpression have_same_y = a.y.is(b.y);
    if (a.op == b.op) add((a.x.is(b.x) && have_same_y).implies(a.result.is(b.result)));

    // Monotonicity.
    if (a.op == Op::BvMul && b.op == Op::BvMul) {
      add((a.x <= b.x && a.y <= b.y && product_fits(b.x, b.y)).implies(a.result <= b.result));
      // An odd factor has an inverse.
      add((have_same_y && a.y.low_bits(1).is(1) && a.result.is(b.result)).implies(a.x.is(b.x)));
    }
    if (a.op == Op::BvUdiv && b.op == Op::BvUdiv)
      add((a.x <= b.x && b.y <= a.y).implies(a.result <= b.result));

    // (x / y) * y + x % y = x. The lemma is stated only if one factor is that very quotient, since
    // it would otherwise bring in a new division.
    if (a.op != Op::BvMul || (b.op != Op::BvUrem && b.op != Op::BvSrem)) return;
    const BvExpression quotient = b.x.apply(b.op == Op::BvUrem ? Op::BvUdiv : Op::BvSdiv, b.y);
    if (a.x.term == quotient.term) add(have_same_y.implies((a.result + b.result).is(b.x)));
  }

  /// The quotient x / y is the greatest k for which k * y is at most x. A test for overflow often
  /// multiplies at a greater width than it divides.
  void add_for_inverses(const BvOperation& multiplication, const BvOperation& division) {
    assert(multiplication.op == Op::BvMul && division.op == Op::BvUdiv);
    const uint32_t width = multiplication.result.width();
    if (width < division.result.width()) return;
    const BvExpression k = multiplication.x;
    const BvExpression product = multiplication.result;
    const BvExpression x = division.x.extended_to(width);
    const BvExpression y = division.y.extended_to(width);
    const BvExpression quotient = division.result.extended_to(width);

    const BvExpression applies = multiplication.y.is(y) && !y.is(0);
    add((applies && k <= quotient).implies(product <= x && (x - product < y).is(k.is(quotient))));
    add((applies && quotient < k && product_fits(multiplication.x, multiplication.y))
            .implies(x < product));
  }

  TermStore& terms_;
  ValueOf value_of_;
  std::vector<TermId> lemmas_;
};

}  // namespace

std::vector<TermId> lemmas_about(TermStore& terms, TermId term, ValueOf value_of) {
  return AlgebraicLemmas(terms, value_of).about(term);
}

std::vector<TermId> lemmas_relating(TermStore& terms, TermId first, TermId second,
                                    ValueOf value_of) {
  return AlgebraicLemmas(terms, value_of).relating(first, second);
}

}  // namespace rulesmith
