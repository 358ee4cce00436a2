#include <algorithm>
#include <cassert>
#include <cstddef>

#include "enumerator/prove/strings/branch.h"

// The part of Branch that ties words of digits to numbers. The tie is not linear, so only some of
// its consequences are drawn, and most of them only where the least solution violates them.

namespace rulesmith::nielsen {
namespace {

/// Nothing is said of the values of longer numerals, since powers of ten soon overflow.
constexpr int32_t kMostDigits = 5;

int32_t power_of_ten(int32_t exponent) {
  assert(exponent >= 0 && exponent <= kMostDigits);
  return exponent == 0 ? 1 : 10 * power_of_ten(exponent - 1);
}

}  // namespace

/// The last `count` digits of `number`, with zeros in front if it has fewer.
String Branch::decimal(int32_t number, int32_t count) {
  assert(number >= 0 && count >= 0);
  String digits(static_cast<size_t>(count), '0');
  for (size_t place = digits.size(); place > 0; --place) {
    digits[place - 1] += static_cast<char32_t>(number % 10);
    number /= 10;
  }
  return digits;
}

/// The smallest alphabet that all letters of `word` are known to be over.
Branch::Alphabet Branch::alphabet_of(const Word& word) const {
  Alphabet alphabet = Alphabet::Zero;
  for (const Letter letter : word) alphabet = std::min(alphabet, info(letter).alphabet);
  return alphabet;
}

void Branch::assume_alphabet(const Word& word, Alphabet alphabet) {
  if (alphabet == Alphabet::Any) return;
  Word letters = word;
  expand(letters);
  for (const Letter letter : letters) {
    if (info(letter).alphabet >= alphabet) continue;
    if (is_character(letter)) close();
    info(letter).alphabet = alphabet;
    has_new_words_ = true;
  }
}

void Branch::assume_numeral(const Word& word, const Affine& value, bool is_shortest) {
  assume_alphabet(word, Alphabet::Digits);
  assume_at_most(1, length(word));
  assume_at_most(is_shortest ? (length(word) - 1) * 10 : 0, value);
  numerals_.push_back({word, value, is_shortest});
  has_new_words_ = true;
}

void Branch::check_numerals() {
  for (Word& word : non_numerals_) {
    expand(word);
    if (alphabet_of(word) != Alphabet::Any) assume_at_most(length(word), 0);
  }
  for (size_t i = 0; i < numerals_.size() && !is_closed_; ++i) {
    Numeral& numeral = numerals_[i];
    expand(numeral.word);
    const Word& word = numeral.word;
    if (numeral.is_shortest && !word.empty() && info(word[0]).character == U'0')
      assume_at_most(length(word), 1);
    if (alphabet_of(word) == Alphabet::Zero) assume_at_most(numeral.value, 0);
    for (size_t j = 0; j < i; ++j) {
      if (numerals_[j].word == word) assume_equal(numerals_[j].value, numeral.value);
    }

    if (!std::ranges::all_of(word, [&](Letter letter) { return is_character(letter); })) continue;
    Affine number;
    for (const Letter digit : word)
      number = number * 10 + static_cast<int32_t>(*info(digit).character - '0');
    assume_equal(numeral.value, number);
  }
}

/// Rules out the least solution if the number has too many or too few digits there, and returns
/// whether it has.
bool Branch::bound_by_length(const Numeral& numeral) {
  const Affine size = length(numeral.word);
  const int32_t digits = value(size);
  if (digits > kMostDigits) return false;
  if (value(numeral.value) >= power_of_ten(digits)) {
    if (is_at_most(size, digits)) assume_at_most(numeral.value, power_of_ten(digits) - 1);
    return true;
  }
  if (numeral.is_shortest && digits > 1 && value(numeral.value) < power_of_ten(digits - 1)) {
    if (is_at_most(digits, size)) assume_at_most(power_of_ten(digits - 1), numeral.value);
    return true;
  }
  return false;
}

/// Makes a case of the numeral having only zeros, if its value is 0 in the least solution. Returns
/// whether it has.
bool Branch::split_on_zero(const Numeral& numeral) {
  if (value(numeral.value) > 0 || alphabet_of(numeral.word) == Alphabet::Zero) return false;
  if (is_at_most(numeral.value, 0)) assume_alphabet(numeral.word, Alphabet::Zero);
  return true;
}

/// Makes a case of the numeral being the literal that it is in the least solution, if it can have
/// no other value or that literal is a digit that occurs elsewhere. Returns whether it has.
bool Branch::spell_out(const Numeral& numeral) {
  const Affine size = length(numeral.word);
  const int32_t digits = value(size);
  const int32_t number = value(numeral.value);
  const auto character = [&](Letter letter) { return is_character(letter); };
  if (digits > kMostDigits || std::ranges::all_of(numeral.word, character)) return false;

  const String text = decimal(number, digits);
  const bool occurs =
      digits == 1 && std::ranges::count(letters_, text[0], &LetterInfo::character) > 0;
  const bool is_fixed = integers_.implies(Affine(number) - numeral.value) &&
                        integers_.implies(numeral.value - number) &&
                        integers_.implies(Affine(digits) - size);
  if (!occurs && !is_fixed) return false;
  if (is_equal(numeral.value, number) && is_equal(size, digits))
    assume_equal(numeral.word, literal(text));
  return true;
}

/// Makes a case of two numerals being one word, if they are in the least solution but their letters
/// do not show it. Returns whether it has.
bool Branch::identify(const Numeral& a, const Numeral& b) {
  if (value(a.value) != value(b.value)) return false;
  const bool are_shortest = a.is_shortest && b.is_shortest;
  if (!are_shortest && value(length(a.word)) != value(length(b.word))) return false;
  if (std::ranges::count(spellings_of(a.word), b.word) > 0) return false;

  if (is_equal(a.value, b.value) && (are_shortest || is_equal(length(a.word), length(b.word))))
    assume_equal(a.word, b.word);
  return true;
}

bool Branch::refine_numerals() {
  for (size_t i = 0; i < numerals_.size(); ++i) {
    for (size_t j = 0; j < i; ++j) {
      if (identify(numerals_[i], numerals_[j])) return true;
    }
  }
  return std::ranges::any_of(numerals_, [&](const Numeral& numeral) {
    return split_on_zero(numeral) || bound_by_length(numeral) || spell_out(numeral);
  });
}

}  // namespace rulesmith::nielsen
