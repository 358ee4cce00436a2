#include "solver/term/polynomial.h"

#include <array>
#include <vector>

#include <gtest/gtest.h>

#include "enumerator/terms/sampling/random.h"
#include "solver/eval/evaluator.h"
#include "solver/syntax/printer.h"
#include "tests/support/random_terms.h"

// Tests the ring arithmetic against the evaluator, on random terms and their polynomials.

namespace rulesmith::test {
namespace {

using TermPolynomial = PolynomialOver<TermId>;

/// A bit-vector term, and the polynomial that the same operations give.
struct TermWithPolynomial {
  TermId term;
  TermPolynomial polynomial;
};

/// Builds random terms over three variables of `width` bits. The coefficients of their polynomials
/// have `coefficient_width` bits.
class RandomRingTerms {
 public:
  RandomRingTerms(uint32_t width, uint32_t coefficient_width)
      : sort_(Sort::bit_vector(width)),
        coefficient_width_(coefficient_width),
        random_(terms, width, {}) {
    for (const char* name : {"x", "y", "z"}) variables.push_back(terms.variable(name, sort_));
  }

  TermWithPolynomial make(int depth) {
    if (depth == 0) return leaf();
    TermWithPolynomial a = make(depth - 1);
    const TermWithPolynomial b = make(static_cast<int>(random_.random().below(depth)));
    const Op op = random_.random().pick(
        std::array{Op::BvAdd, Op::BvSub, Op::BvMul, Op::BvMul, Op::BvNeg, Op::BvNot});
    if (op == Op::BvNeg) return {terms.make(op, {a.term}), a.polynomial.times(-1)};
    if (op == Op::BvNot) return {terms.make(op, {a.term}), a.polynomial.complement()};

    const TermId term = terms.make(op, {a.term, b.term});
    if (op == Op::BvMul) return {term, a.polynomial.times(b.polynomial)};
    a.polynomial.add(b.polynomial, op == Op::BvAdd ? 1 : -1);
    return {term, a.polynomial};
  }

  Assignment point() {
    Assignment point;
    for (const TermId variable : variables) point.values[variable] = random_.value(sort_);
    return point;
  }

  TermStore terms;
  std::vector<TermId> variables;

 private:
  TermWithPolynomial leaf() {
    if (random_.random().one_in(3)) {
      const Value value = random_.value(sort_);
      return {terms.constant(value), {coefficient_width_, value.bits().as_unsigned()}};
    }
    const TermId variable = random_.random().pick(variables);
    return {variable, {coefficient_width_, {variable}, 1}};
  }

  Sort sort_;
  uint32_t coefficient_width_;
  RandomTerms random_;
};

Integer value_at(const TermPolynomial& polynomial, const Assignment& point) {
  Integer sum;
  for (const auto& [factors, coefficient] : polynomial.monomials()) {
    Integer product = coefficient;
    for (const TermId factor : factors) {
      product = product * point.values.at(factor).bits().as_unsigned();
    }
    sum += product;
  }
  return sum;
}

constexpr std::array<uint32_t, 10> kPolynomialWidths{1, 2, 3, 4, 5, 8, 63, 64, 65, 130};

TEST(Polynomial, HasTheValueOfItsTerm) {
  for (const uint32_t width : kPolynomialWidths) {
    for (const uint32_t coefficient_width : {width, TermPolynomial::kUnbounded}) {
      RandomRingTerms random(width, coefficient_width);
      for (int round = 0; round < 200; ++round) {
        const auto [term, polynomial] = random.make(4);
        const Assignment point = random.point();
        ASSERT_TRUE(evaluate(random.terms, term, point).bits() ==
                    BitVector(width, value_at(polynomial, point)))
            << to_smtlib(random.terms, term);
      }
    }
  }
}

TEST(Polynomial, IsCanonical) {
  for (const uint32_t width : kPolynomialWidths) {
    RandomRingTerms random(width, width);
    for (int round = 0; round < 100; ++round) {
      const TermPolynomial a = random.make(2).polynomial;
      const TermPolynomial b = random.make(2).polynomial;
      const TermPolynomial c = random.make(2).polynomial;
      TermPolynomial sum = b;
      sum.add(c);
      TermPolynomial distributed = c.times(a);
      distributed.add(b.times(a));

      ASSERT_TRUE(a.times(sum) == distributed);
      ASSERT_TRUE(a.complement().complement() == a);
      ASSERT_TRUE(a.times(Integer::power_of_two(width)).is_zero());
      ASSERT_EQ(a == b, !(a < b) && !(b < a));
    }
  }
}

TEST(Polynomial, DivisionUndoesMultiplication) {
  for (const uint32_t width : kPolynomialWidths) {
    RandomRingTerms random(width, width);
    const TermId x = random.variables[0];
    for (int round = 0; round < 100; ++round) {
      const TermPolynomial a = random.make(3).polynomial;
      ASSERT_TRUE(a.times(TermPolynomial(width, {x}, 1)).divided_by(x) == a);

      const TermPolynomial even = a.times(Integer::power_of_two(round % width));
      const uint32_t zeros = even.trailing_zeros();
      ASSERT_GE(zeros, round % width);
      ASSERT_TRUE(even.halved(zeros).times(Integer::power_of_two(zeros)) == even);
      ASSERT_TRUE(even.is_zero() || even.halved(zeros).trailing_zeros() == 0);
    }
    EXPECT_FALSE(TermPolynomial(width, 1).divided_by(x).has_value());
  }
}

TEST(Polynomial, BoundedProductKeepsToEachBound) {
  using OverIntegers = PolynomialOver<int>;
  OverIntegers x_plus_one(OverIntegers::kUnbounded, {7}, 1);
  x_plus_one.add({}, 1);
  EXPECT_TRUE(x_plus_one.bounded_product(x_plus_one, 4, 2) == x_plus_one.times(x_plus_one));
  EXPECT_FALSE(x_plus_one.bounded_product(x_plus_one, 3, 2).has_value());
  EXPECT_FALSE(x_plus_one.bounded_product(x_plus_one, 4, 1).has_value());

  const OverIntegers large = x_plus_one.times(Integer::power_of_two(32));
  EXPECT_FALSE(large.bounded_product(large, 4, 2).has_value());
}

}  // namespace
}  // namespace rulesmith::test
