#include "solver/term/integer.h"

#include <gmp.h>
#include <gtest/gtest.h>

#include "tests/support/random_terms.h"

// Tests Integer against GMP, above all where it changes between a machine word and a large number.

namespace rulesmith::test {
namespace {

std::string with_gmp(void (*operation)(mpz_ptr, mpz_srcptr, mpz_srcptr), const Integer& a,
                     const Integer& b) {
  mpz_t left;
  mpz_t right;
  mpz_init_set_str(left, a.to_string().c_str(), 10);
  mpz_init_set_str(right, b.to_string().c_str(), 10);
  operation(left, left, right);
  std::array<char, 200> digits{};
  mpz_get_str(digits.data(), 10, left);
  mpz_clears(left, right, nullptr);
  return digits.data();
}

TEST(Integer, AgreesWithGmpAroundTheMachineWord) {
  TermStore terms;
  RandomTerms random(terms, 1, {});
  for (int round = 0; round < 20000; ++round) {
    const Integer a = random.value(Sort::integer()).integer();
    const Integer b = random.value(Sort::integer()).integer();
    SCOPED_TRACE(a.to_string() + " and " + b.to_string());
    if (!a.is_zero()) {
      ASSERT_TRUE(a.bit(a.trailing_zeros()) && a.low_bits(a.trailing_zeros()).is_zero());
    }
    if (a.sign() > 0) {
      ASSERT_EQ((a >> (a.bit_length() - 1)).to_string(), "1");
    }
    ASSERT_EQ((a + b).to_string(), with_gmp(mpz_add, a, b));
    ASSERT_EQ((a - b).to_string(), with_gmp(mpz_sub, a, b));
    ASSERT_EQ((a * b).to_string(), with_gmp(mpz_mul, a, b));
    ASSERT_EQ((a & b).to_string(), with_gmp(mpz_and, a, b));
    ASSERT_EQ((a ^ b).to_string(), with_gmp(mpz_xor, a, b));
    ASSERT_EQ(gcd(a, b).to_string(), with_gmp(mpz_gcd, a, b));
    ASSERT_EQ(a < b, with_gmp(mpz_sub, a, b).starts_with('-'));
    ASSERT_EQ((a + b - b).hash(), a.hash());
    ASSERT_TRUE((a << 70 >> 70) == a);
    ASSERT_EQ(a == b, a.to_string() == b.to_string());
    for (const uint64_t count : {1, 7, 63, 64, 65}) {
      const Integer half = Integer::power_of_two(count - 1);
      ASSERT_TRUE(a.signed_low_bits(count) == (a + half).mod(2 * half) - half) << count;
    }
    if (b.is_zero()) continue;
    ASSERT_EQ(a.mod(b).to_string(), with_gmp(mpz_mod, a, b));
    ASSERT_TRUE(a.div(b) * b + a.mod(b) == a);
  }
}

TEST(Integer, IsNeverCutToAWord) {
  const Integer largest = Integer::power_of_two(64) - 1;
  EXPECT_EQ(largest.to_unsigned<uint64_t>(), UINT64_MAX);
  EXPECT_EQ(Integer(255).to_unsigned<uint8_t>(), 255);
  EXPECT_THROW((largest + 1).to_unsigned<uint64_t>(), std::range_error);
  EXPECT_THROW(Integer(256).to_unsigned<uint8_t>(), std::range_error);
  EXPECT_THROW(Integer(-1).to_unsigned<uint64_t>(), std::range_error);
}

TEST(Rational, IsKeptInLowestTerms) {
  const Rational half(-2, -4);
  EXPECT_TRUE(half.numerator() == 1 && half.denominator() == 2);
  EXPECT_TRUE((half + half).is_integer());
  EXPECT_TRUE((-half).floor() == -1);
  EXPECT_TRUE(half / Rational(-3) == Rational(-1, 6));
}

}  // namespace
}  // namespace rulesmith::test
