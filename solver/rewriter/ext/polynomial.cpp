#include "solver/rewriter/ext/polynomial.h"

#include <algorithm>

#include "solver/rewriter/ext/bit_facts.h"

namespace rulesmith::ext {

Integer Polynomial::coefficient(const Factors& factors) const {
  const auto* found = std::ranges::find(monomials_, factors, &Monomial::factors);
  return found == monomials_.end() ? 0 : found->coefficient;
}

size_t Polynomial::degree() const {
  size_t most = 0;
  for (const Monomial& monomial : monomials_) most = std::max(most, monomial.factors.size());
  return most;
}

void Polynomial::add(const Factors& factors, const Integer& coefficient) {
  if (coefficient.is_zero()) return;
  auto* place = std::ranges::lower_bound(monomials_, factors, std::less(), &Monomial::factors);
  if (place == monomials_.end() || place->factors != factors)
    place = monomials_.insert(place, {factors, 0});
  Integer& sum = place->coefficient;
  sum += coefficient;
  if (width_ < 4 || sum < -8 || sum > 7) sum = BitVector(width_, sum).as_signed();
  if (sum.is_zero()) monomials_.erase(place);
}

void Polynomial::add(const Polynomial& other, const Integer& multiple) {
  for (const Monomial& monomial : other.monomials_)
    add(monomial.factors, monomial.coefficient * multiple);
}

Polynomial Polynomial::times(const Polynomial& other) const {
  Polynomial result(width_, 0);
  for (const Monomial& ours : monomials_) {
    for (const Monomial& theirs : other.monomials_) {
      Factors factors;
      std::ranges::merge(ours.factors, theirs.factors, std::back_inserter(factors));
      result.add(factors, ours.coefficient * theirs.coefficient);
    }
  }
  return result;
}

Polynomial Polynomial::times(const Integer& multiple) const {
  Polynomial result(width_, 0);
  result.add(*this, multiple);
  return result;
}

Polynomial Polynomial::complement() const {
  Polynomial result(width_, -1);
  result.add(*this, -1);
  return result;
}

std::optional<Polynomial> Polynomial::divided_by(TermId factor) const {
  Polynomial result(width_, 0);
  for (const Monomial& monomial : monomials_) {
    Factors factors = monomial.factors;
    const auto* found = std::ranges::find(factors, factor);
    if (found == factors.end()) return std::nullopt;
    factors.erase(found);
    result.add(factors, monomial.coefficient);
  }
  return result;
}

uint32_t Polynomial::trailing_zeros() const {
  uint32_t count = width_;
  for (const Monomial& monomial : monomials_)
    count = ext::trailing_zeros(monomial.coefficient, count);
  return count;
}

Polynomial Polynomial::halved(uint32_t count) const {
  Polynomial result(width_, 0);
  for (const Monomial& monomial : monomials_)
    result.add(monomial.factors, monomial.coefficient >> count);
  return result;
}

}  // namespace rulesmith::ext
