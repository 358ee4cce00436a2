#include "enumerator/prove/integers/region.h"

#include <algorithm>
#include <cassert>
#include <functional>
#include <iterator>

// The part of Region that substitutes, and finds the signs of polynomials.

namespace rulesmith::orthants {
namespace {

using Monomials = absl::InlinedVector<const Number::Monomial*, 8>;

bool is_plainly_natural(const Number& number) {
  return std::ranges::all_of(number.monomials(), [](const Number::Monomial& monomial) {
    return monomial.coefficient.sign() > 0;
  });
}

/// The monomials with this sign, but for the constant. The highest degree comes first, and within a
/// degree the largest coefficient.
Monomials monomials_with_sign(const Number& number, int sign) {
  Monomials found;
  for (const Number::Monomial& monomial : number.monomials()) {
    if (!monomial.factors.empty() && monomial.coefficient.sign() == sign)
      found.push_back(&monomial);
  }
  std::ranges::stable_sort(found, std::greater(), [](const Number::Monomial* monomial) {
    return std::pair(monomial->factors.size(), monomial->coefficient.abs());
  });
  return found;
}

/// If each of `lesser` divides one of `greater`, the latter prevail once some unknowns are large
/// enough. Returns one of those unknowns.
std::optional<Unknown> prevailing_unknown(const Monomials& greater, const Monomials& lesser) {
  if (lesser.empty()) return greater.back()->factors.front();

  std::optional<Unknown> found;
  for (const Number::Monomial* part : lesser) {
    std::optional<Number::Factors> fewest;
    for (const Number::Monomial* multiple : greater) {
      std::optional<Number::Factors> rest = cofactors(multiple->factors, part->factors);
      if (rest) fewest = std::move(rest);
    }
    if (!fewest) return std::nullopt;
    if (!found) found = fewest->front();
  }
  return found;
}

}  // namespace

Number operator*(const Number& a, const Number& b) {
  constexpr size_t kMostPairs = 400;
  constexpr size_t kHighestDegree = 10;
  std::optional<PolynomialOver<Unknown>> product = a.bounded_product(b, kMostPairs, kHighestDegree);
  if (!product) throw TooLarge();
  return std::move(*product);
}

std::optional<Number::Factors> cofactors(const Number::Factors& multiple,
                                         const Number::Factors& part) {
  if (!std::ranges::includes(multiple, part)) return std::nullopt;
  Number::Factors rest;
  std::ranges::set_difference(multiple, part, std::back_inserter(rest));
  return rest;
}

bool contains(const Number& number, Unknown unknown) {
  return std::ranges::any_of(number.monomials(), [&](const Number::Monomial& monomial) {
    return std::ranges::count(monomial.factors, unknown) > 0;
  });
}

Number Region::natural() {
  constexpr size_t kMostUnknowns = 64;
  if (definitions_.size() == kMostUnknowns) throw TooLarge();
  definitions_.emplace_back();
  return {{static_cast<Unknown>(definitions_.size() - 1)}, 1};
}

void Region::define(Unknown unknown, Number number) {
  assert(!definitions_[unknown] && !contains(number, unknown));
  definitions_[unknown] = std::move(number);
}

void Region::expand(Number& number) const {
  const auto is_defined = [&](Unknown unknown) { return definitions_[unknown].has_value(); };
  const auto is_stale = [&](const Number::Monomial& monomial) {
    return std::ranges::any_of(monomial.factors, is_defined);
  };
  while (std::ranges::any_of(number.monomials(), is_stale)) {
    Number sum = 0;
    for (const auto& [factors, coefficient] : number.monomials()) {
      Number::Factors kept;
      std::ranges::remove_copy_if(factors, std::back_inserter(kept), is_defined);
      Number product(kept, coefficient);
      for (const Unknown unknown : factors) {
        if (is_defined(unknown)) product = product * *definitions_[unknown];
      }
      meter_->tick(product.size());
      sum.add(product);
    }
    number = std::move(sum);
  }
}

/// Whether `number`, which is expanded, is at least zero, if its coefficients or one fact show it.
std::optional<bool> Region::known_answer(const Number& number) {
  meter_->tick(1 + facts_.size());
  const Number complement = number.complement();
  if (is_plainly_natural(number)) return true;
  if (is_plainly_natural(complement)) return false;
  for (Number& fact : facts_) {
    expand(fact);
    if (is_plainly_natural(fact.complement())) close();
    if (is_plainly_natural(number - fact)) return true;
    if (is_plainly_natural(complement - fact)) return false;
  }
  return std::nullopt;
}

bool Region::is_natural(Number number) {
  int guesses_left = 2;
  while (!is_closed_) {
    expand(number);
    if (const std::optional<bool> answer = known_answer(number)) return *answer;
    if (!split_for_sign(number, guesses_left)) return assume_sign(number);
  }
  return false;
}

/// Makes a case distinction that brings the coefficients of `number` nearer to one sign. Returns
/// false if it knows none. One that may lead nowhere counts as a guess.
bool Region::split_for_sign(const Number& number, int& guesses_left) {
  // A constant is worn down one case at a time.
  constexpr int kLargestRatio = 16;
  const Monomials positive = monomials_with_sign(number, 1);
  const Monomials negative = monomials_with_sign(number, -1);
  if (positive.empty() || negative.empty()) {
    const Number::Monomial& leading = *(positive.empty() ? negative : positive).front();
    if (number.constant().abs() > leading.coefficient.abs() * kLargestRatio) return false;
  }

  std::optional<Unknown> prevailing;
  if (!positive.empty()) prevailing = prevailing_unknown(positive, negative);
  if (!negative.empty() && !prevailing) prevailing = prevailing_unknown(negative, positive);
  if (prevailing) {
    split_on_zero(*prevailing);
    return true;
  }

  const Number::Factors& left = positive.front()->factors;
  const Number::Factors& right = negative.front()->factors;
  if (left.size() != right.size()) return false;
  if (left.size() > 1) {
    if (guesses_left == 0) return false;
    --guesses_left;
  }
  Number::Factors only_left;
  Number::Factors only_right;
  std::ranges::set_difference(left, right, std::back_inserter(only_left));
  std::ranges::set_difference(right, left, std::back_inserter(only_right));
  split_on_order(only_left.front(), only_right.front());
  return true;
}

void Region::split_on_zero(Unknown unknown) { define(unknown, choose() ? 0 : natural() + 1); }

void Region::split_on_order(Unknown a, Unknown b) {
  if (choose()) {
    define(a, Number({b}, 1) + natural());
  } else {
    define(b, Number({a}, 1) + natural() + 1);
  }
}

/// Makes the cases that `number` is at least zero and that it is not, and returns which this is.
bool Region::assume_sign(const Number& number) {
  const bool answer = choose();
  Number fact = answer ? number : Number(number.complement());

  // The fact k - r >= 0 is the substitution of r + k' for k, if r is natural and does not have k.
  for (const auto& [factors, coefficient] : fact.monomials()) {
    if (factors.size() != 1 || coefficient != 1) continue;
    const Number bound = Number(factors, 1) - fact;
    if (!is_plainly_natural(bound) || contains(bound, factors[0])) continue;
    define(factors[0], bound + natural());
    return answer;
  }
  facts_.push_back(std::move(fact));
  return answer;
}

bool Region::revisit_facts() {
  constexpr int kMostRevisits = 2;
  if (facts_.empty() || revisits_ == kMostRevisits) return false;
  ++revisits_;
  for (const Number& fact : std::exchange(facts_, {})) {
    if (!is_natural(fact)) close();
  }
  return true;
}

}  // namespace rulesmith::orthants
