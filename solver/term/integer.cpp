#include "solver/term/integer.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <limits>
#include <numeric>
#include <stdexcept>

#include <gmp.h>

// The slow paths of Integer, which go through GMP. The paths for machine words are in the header.

namespace rulesmith {

static_assert(GMP_NUMB_BITS == 64 && sizeof(long) == 8, "Rulesmith needs a 64-bit platform");

/// The one word that cannot be negated, so division and gcd leave it to GMP.
constexpr int64_t kLowest = std::numeric_limits<int64_t>::min();

struct Integer::Big {
  static BigPointer make() {
    BigPointer big(new Big);
    mpz_init(big->value);
    return big;
  }
  mpz_t value;
};

/// A read-only GMP number with the value of an Integer. It allocates nothing: a machine word is
/// presented as a number of one limb.
class Integer::View {
 public:
  explicit View(const Integer& number) : limb_(static_cast<mp_limb_t>(number.small_)) {
    if (number.small_ < 0) limb_ = -limb_;
    pointer_ = number.big_ ? number.big_->value : mpz_roinit_n(borrowed_, &limb_, number.sign());
  }
  View(const View&) = delete;
  View& operator=(const View&) = delete;
  mpz_srcptr get() const { return pointer_; }

 private:
  mp_limb_t limb_;
  mpz_t borrowed_{};
  mpz_srcptr pointer_;
};

void Integer::Release::operator()(Big* big) const {
  mpz_clear(big->value);
  delete big;
}

Integer Integer::adopt(BigPointer big) {
  if (mpz_fits_slong_p(big->value) != 0) return mpz_get_si(big->value);
  Integer result(mpz_sgn(big->value));
  result.big_ = std::move(big);
  return result;
}

void Integer::copy_big(const Integer& other) {
  big_ = Big::make();
  mpz_set(big_->value, other.big_->value);
}

Integer Integer::with_gmp(Operation operation, const Integer& a, const Integer& b) {
  static constexpr std::array kFunctions{mpz_add, mpz_sub,    mpz_mul, mpz_and, mpz_ior,
                                         mpz_xor, mpz_tdiv_q, mpz_mod, mpz_gcd};
  BigPointer result = Big::make();
  kFunctions[static_cast<size_t>(operation)](result->value, View(a).get(), View(b).get());
  return adopt(std::move(result));
}

Integer Integer::with_gmp(Shift shift, const Integer& number, uint64_t count) {
  static constexpr std::array kFunctions{mpz_mul_2exp, mpz_fdiv_q_2exp, mpz_fdiv_r_2exp};
  // All the bits of a word that is not negative are low ones.
  if (shift == Shift::LowBits && !number.big_ && number.small_ >= 0) return number;
  BigPointer result = Big::make();
  kFunctions[static_cast<size_t>(shift)](result->value, View(number).get(), count);
  return adopt(std::move(result));
}

int Integer::compare_big(const Integer& a, const Integer& b) {
  return mpz_cmp(View(a).get(), View(b).get());
}

uint64_t Integer::hash_big() const {
  auto hash = static_cast<uint64_t>(small_);
  const mp_limb_t* limbs = mpz_limbs_read(big_->value);
  for (size_t i = 0; i < mpz_size(big_->value); ++i) hash = mix(hash, limbs[i]);
  return hash;
}

Integer Integer::from_unsigned(Uint128 value) {
  if (value >> 63 == 0) return static_cast<int64_t>(value);
  BigPointer result = Big::make();
  mpz_import(result->value, 1, -1, sizeof value, 0, 0, &value);
  return adopt(std::move(result));
}

Integer Integer::parse(std::string_view digits, int base) {
  BigPointer result = Big::make();
  mpz_set_str(result->value, std::string(digits).c_str(), base);
  return adopt(std::move(result));
}

Uint128 Integer::to_word_of(size_t bits) const {
  if (sign() < 0 || bit_length() > bits)
    throw std::range_error("a number does not fit a machine word");
  if (!big_) return static_cast<uint64_t>(small_);
  return Uint128{mpz_getlimbn(big_->value, 1)} << 64 | mpz_getlimbn(big_->value, 0);
}

std::string Integer::to_string(int base) const {
  const View view(*this);
  // Two more characters hold a minus sign and the terminating zero.
  std::string digits(mpz_sizeinbase(view.get(), base) + 2, '\0');
  mpz_get_str(digits.data(), base, view.get());
  digits.resize(digits.find('\0'));
  return digits;
}

bool Integer::bit_of_big(uint64_t index) const { return mpz_tstbit(big_->value, index) != 0; }

uint64_t Integer::trailing_zeros() const {
  assert(!is_zero());
  if (big_) return mpz_scan1(big_->value, 0);
  return static_cast<uint64_t>(std::countr_zero(static_cast<uint64_t>(small_)));
}

uint64_t Integer::bit_length() const {
  assert(sign() >= 0);
  if (big_) return mpz_sizeinbase(big_->value, 2);
  return std::bit_width(static_cast<uint64_t>(small_));
}

Integer Integer::signed_low_bits_of_big(uint64_t count) const {
  const Integer low = low_bits(count);
  return low.bit(count - 1) ? low - power_of_two(count) : low;
}

Integer Integer::mod(const Integer& divisor) const {
  assert(!divisor.is_zero());
  if (!both_small(*this, divisor) || small_ == kLowest) {
    return with_gmp(Operation::Modulo, *this, divisor);
  }
  const int64_t remainder = small_ % divisor.small_;
  if (remainder >= 0) return remainder;
  return divisor.small_ < 0 ? remainder - divisor.small_ : remainder + divisor.small_;
}

Integer Integer::div(const Integer& divisor) const {
  assert(!divisor.is_zero());
  if (both_small(*this, divisor) && small_ >= 0) return small_ / divisor.small_;
  // Without the remainder the division is exact, so its direction of rounding does not matter.
  const Integer multiple = *this - mod(divisor);
  if (both_small(multiple, divisor) && multiple.small_ != kLowest) {
    return multiple.small_ / divisor.small_;
  }
  return with_gmp(Operation::Quotient, multiple, divisor);
}

Integer gcd(const Integer& a, const Integer& b) {
  if (Integer::both_small(a, b) && a.small_ != kLowest && b.small_ != kLowest) {
    return std::gcd(a.small_, b.small_);
  }
  return Integer::with_gmp(Integer::Operation::Gcd, a, b);
}

}  // namespace rulesmith
