// The lemmas on products: sign, magnitude and multiply from the paper on extensions, and the
// tangent planes of Cimatti et al. (TACAS 2017).

#include <algorithm>

#include "solver/rewriter/linear_form.h"
#include "solver/theory/nonlinear/nonlinear.h"

namespace rulesmith {
namespace {

Expression has_sign(const Expression& number, int sign) {
  return sign == 0 ? number.is(0) : number * sign > 0;
}

}  // namespace

void Nonlinear::learn_sign(TermId product) {
  const Terms factors = terms_.arguments(product);
  Reason reason;
  int sign = 1;
  for (const TermId factor : factors) {
    const int own = base_.number(factor).sign();
    if (own == 0) reason.conditions.clear();
    const bool is_even = std::ranges::count(factors, factor) % 2 == 0;
    reason.conditions.push_back(is_even && own != 0 ? !base_(factor).is(0)
                                                    : has_sign(base_(factor), own));
    sign *= own;
    if (sign == 0) break;
  }
  if (base_.number(product).sign() != sign)
    base_.learn(Inference::Sign, reason, has_sign(base_(product), sign));
}

/// `product` is `a` times `b`, whatever its present value says.
bool Nonlinear::learn_if_violated(Inference inference, const Expression& a, const Expression& b,
                                  const Expression& product) {
  const int left = base_.number(a).sign();
  const int right = base_.number(b).sign();
  if (base_.number(product).sign() == left * right) return false;
  if (left * right == 0) base_.learn(inference, (left == 0 ? a : b).is(0).implies(product.is(0)));
  // Half-spaces without their edges would be weaker, and the edges alone would say little.
  const int wanted = left * right != 0 ? left * right : -base_.number(product).sign();
  for (const int side : {1, -1}) {
    const Expression u = a * side;
    const Expression v = b * side * wanted;
    if (left * side < 0 || right * side * wanted < 0) continue;
    base_.learn(inference, (u >= 0 && v >= 0).implies(product * wanted >= 0));
    if (base_.number(product).is_zero())
      base_.learn(inference, (u > 0 && v > 0).implies(product * wanted > 0));
  }
  return true;
}

/// The factors that the two do not share are paired by size. One stands in where there are too few.
void Nonlinear::learn_if_dominated(TermId small, TermId large) {
  const Rational excess = base_.number(small).abs() - base_.number(large).abs();
  if (excess < 0) return;
  const TermId one = x_.normaliser.number(terms_.sort(small), 1);
  const auto factors_of = [&](TermId product) {
    return product == one ? TermList() : x_.operands(Op::Mul, product);
  };
  TermList lower = factors_of(small);
  TermList upper;
  for (const TermId factor : factors_of(large)) {
    const auto* shared = std::ranges::find(lower, factor);
    if (shared == lower.end()) {
      upper.push_back(factor);
    } else {
      lower.erase(shared);
    }
  }
  const auto size = [&](TermId term) { return base_.number(term).abs(); };
  for (TermList* factors : {&lower, &upper}) {
    factors->resize(std::max(lower.size(), upper.size()), one);
    std::ranges::stable_sort(*factors, {}, size);
  }
  size_t strict = lower.size();
  for (size_t i = 0; i < lower.size(); ++i) {
    if (size(lower[i]) > size(upper[i])) return;
    if (size(lower[i]) < size(upper[i])) strict = i;
  }
  if (excess.is_zero() && (strict == lower.size() || base_.number(large).is_zero())) return;
  const auto magnitude = [&](TermId term) { return base_(x_.make(Op::Abs, {term})); };
  Reason reason;
  for (size_t i = 0; i < lower.size(); ++i)
    reason.conditions.push_back(magnitude(lower[i]) <= magnitude(upper[i]));
  if (!excess.is_zero())
    return base_.learn(Inference::Magnitude, reason, magnitude(small) <= magnitude(large));
  reason.conditions.push_back(magnitude(lower[strict]) < magnitude(upper[strict]) &&
                              !base_(large).is(0));
  base_.learn(Inference::Magnitude, reason, magnitude(small) < magnitude(large));
}

/// With one, and with the products and variables that are nearly the same.
void Nonlinear::learn_magnitudes(TermId product) {
  constexpr size_t kMostRivals = 8;
  const Sort sort = terms_.sort(product);
  const Terms factors = terms_.arguments(product);
  TermList rivals{x_.normaliser.number(sort, 1)};
  if (factors.size() == 2) rivals.insert(rivals.end(), factors.begin(), factors.end());
  base_.context.meter.tick(products_.size());
  for (const TermId other : products_) {
    const auto is_shared = [&](TermId factor) {
      return std::ranges::count(terms_.arguments(other), factor) > 0;
    };
    const bool are_powers = factors.front() == factors.back() &&
                            terms_.argument(other, 0) == terms_.arguments(other).back();
    const bool is_near =
        are_powers || std::ranges::count_if(factors, is_shared) + 1 >= std::ssize(factors);
    if (other != product && terms_.sort(other) == sort && is_near && rivals.size() < kMostRivals)
      rivals.push_back(other);
  }
  for (const TermId rival : rivals) {
    learn_if_dominated(product, rival);
    learn_if_dominated(rival, product);
  }
}

std::optional<Expression> Nonlinear::times(TermId sum, TermId factor) {
  const TermId result = multiplied_out(std::array{sum, factor});
  LinearForm form(x_.normaliser, terms_.sort(sum));
  form.add(result, 1);
  const auto is_known = [&](const LinearForm::Summand& summand) {
    return base_.knows(summand.atom);
  };
  return std::ranges::all_of(form.summands(), is_known) ? std::optional(base_(result))
                                                        : std::nullopt;
}

/// A comparison that has one part of the product is multiplied by the other part.
void Nonlinear::learn_multiples(TermId product) {
  const Terms factors = terms_.arguments(product);
  const Sort sort = terms_.sort(product);
  const auto multiply = [&](TermId summand, TermId multiplier) {
    const auto found = atoms_.find(summand);
    for (const TermId atom : found == atoms_.end() ? Terms() : Terms(found->second)) {
      Expression difference = base_(terms_.argument(atom, 0)) - base_(terms_.argument(atom, 1));
      if (terms_.sort(difference) != sort) continue;
      const int sign = base_.number(difference).sign();
      if (sort == Sort::integer() && (sign > 0 || terms_.op(atom) == Op::Equal))
        difference = difference - sign;
      if (const std::optional<Expression> whole = times(difference, multiplier))
        learn_if_violated(Inference::Multiply, difference, base_(multiplier), *whole);
    }
  };
  for (size_t i = 0; i < factors.size(); ++i) {
    if (i > 0 && factors[i] == factors[i - 1]) continue;
    TermList others(factors.begin(), factors.end());
    others.erase(others.begin() + i);
    const TermId rest = x_.join(Op::Mul, sort, others);
    if (!base_.knows(rest)) continue;
    multiply(rest, factors[i]);
    if (others.size() > 1) multiply(factors[i], rest);
  }
}

/// Integer products that differ in one factor differ by a multiple of the others.
void Nonlinear::learn_differences(TermId product) {
  if (terms_.sort(product) != Sort::integer()) return;
  const Terms factors = terms_.arguments(product);
  base_.context.meter.tick(products_.size());
  for (const TermId other : products_) {
    if (factors.size() != 2 || terms_.arguments(other).size() != 2 || other == product) continue;
    for (size_t ours = 0; ours < 2; ++ours) {
      const Terms theirs = terms_.arguments(other);
      const TermId shared = factors[ours];
      if (theirs[0] != shared && theirs[1] != shared) continue;
      const Expression gap = base_(factors[1 - ours]) - base_(theirs[theirs[0] == shared ? 1 : 0]);
      const Rational least = std::clamp<Rational>(base_.number(gap), -2, 2);
      if (learn_if_violated(Inference::Multiply, gap - least, base_(shared),
                            base_(product) - base_(other) - base_(shared) * least))
        return;
    }
  }
}

/// (a - t b)^2 is not negative, for the t that makes it least.
void Nonlinear::learn_square_of_difference(TermId product) {
  const Terms factors = terms_.arguments(product);
  const auto square = [&](TermId factor) { return base_(x_.make(Op::Mul, {factor, factor})); };
  for (const TermId both : factors.size() == 2 ? Terms(products_) : Terms()) {
    const Terms pair = terms_.arguments(both);
    const bool is_related =
        both == product || (factors[0] == factors[1] && std::ranges::count(pair, factors[0]) == 1);
    if (!is_related || pair.size() != 2 || pair[0] == pair[1]) continue;
    const Expression first = square(pair[0]);
    const Expression second = square(pair[1]);
    if (!base_.knows(first) || !base_.knows(second)) continue;
    const Rational divisor = base_.number(second).is_zero() ? 1 : base_.number(second);
    for (const int64_t limit : {1, 16}) {
      const Rational t = nearby_fraction(base_.number(both) / divisor, limit);
      const Rational n = t.numerator();
      const Rational d = t.denominator();
      const Expression whole = first * (d * d) - base_(both) * (n * d * 2) + second * (n * n);
      if (base_.number(whole) >= 0) continue;
      base_.learn(Inference::Sign, whole >= 0);
      break;
    }
  }
}

/// Two products that the problem has, if there are such.
std::pair<TermId, TermId> Nonlinear::halves_of(TermId product) {
  const Terms factors = terms_.arguments(product);
  const Sort sort = terms_.sort(product);
  const auto cut = [&](size_t begin, size_t end) {
    TermList others(factors.begin(), factors.end());
    others.erase(others.begin() + begin, others.begin() + end);
    return std::pair(x_.join(Op::Mul, sort, factors.subspan(begin, end - begin)),
                     x_.join(Op::Mul, sort, others));
  };
  for (size_t count = factors.size() / 2; count > 0; --count) {
    for (size_t begin = 0; begin + count <= factors.size(); ++begin) {
      const auto halves = cut(begin, begin + count);
      if (base_.knows(halves.first) && base_.knows(halves.second)) return halves;
    }
  }
  return cut(0, 1);
}

/// Any point near the present one will do whose plane cuts it off, and the shortest numbers are
/// best. For a square, rounding the two factors apart makes it a secant.
void Nonlinear::learn_tangent_plane(TermId product) {
  constexpr uint64_t kMostBits = 128;
  const auto [first, second] = halves_of(product);
  if (!base_.knows(second)) return reduce(product);
  const Rational u = base_.number(first);
  const Rational v = base_.number(second);
  const Rational claimed = base_.number(product);
  const bool is_too_large = claimed > u * v;
  const Rational limit = Integer::power_of_two(kMostBits);
  if (claimed == u * v || u.abs() > limit || v.abs() > limit) return;
  for (uint64_t bits = 0; bits <= kMostBits; bits += 1 + bits / 4) {
    const Integer scale = Integer::power_of_two(bits);
    // The tangent of a square is below it everywhere, so there the nearest point will do.
    const bool is_tangent = first == second && !is_too_large;
    const Rational p =
        is_tangent ? nearby_fraction(u, scale) : Rational((u * scale).floor(), scale);
    Rational q = is_too_large ? -Rational((-v * scale).floor(), scale)
                              : Rational((v * scale).floor(), scale);
    if (is_tangent) q = p;
    const Rational height = claimed - (p * v + q * u - p * q);
    if (is_too_large ? height <= 0 : height >= 0) continue;
    const Expression a = base_(first);
    const Expression b = base_(second);
    const Expression above = base_(product) - b * p - a * q + p * q;
    if (is_tangent) return base_.learn(Inference::TangentPlane, above >= 0);
    learn_if_violated(Inference::TangentPlane, a - p, b - q, above);
    return;
  }
}

}  // namespace rulesmith
