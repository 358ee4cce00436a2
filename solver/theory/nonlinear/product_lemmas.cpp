#include <algorithm>
#include <array>
#include <cassert>
#include <iterator>

#include "solver/rewriter/linear_form.h"
#include "solver/theory/nonlinear/nonlinear.h"

// The lemmas with which Nonlinear refines products. The rules Sign, Magnitude and Multiply are from
// Reynolds et al. (FroCoS 2017), and the tangent planes are from Cimatti et al. (TACAS 2017).
//
// A product is a variable to linear arithmetic, so its current value need not be the product of the
// values of its factors. Each function looks for a valid lemma that the current values violate.

namespace rulesmith {
namespace {

Expression has_sign(const Expression& number, int sign) {
  return sign == 0 ? number.is(0) : number * sign > 0;
}

}  // namespace

/// The signs of the factors give the sign of the product. A zero factor is enough by itself, and a
/// factor with an even exponent need only be nonzero.
void Nonlinear::learn_sign(TermId product) {
  const Terms factors = terms_.arguments(product);
  Reason reason;
  int sign = 1;
  for (const TermId factor : factors) {
    const int factor_sign = base_.number(factor).sign();
    if (factor_sign == 0) reason.conditions.clear();
    const bool is_even = std::ranges::count(factors, factor) % 2 == 0;
    reason.conditions.push_back(is_even && factor_sign != 0 ? !base_(factor).is(0)
                                                            : has_sign(base_(factor), factor_sign));
    sign *= factor_sign;
    if (sign == 0) break;
  }
  if (base_.number(product).sign() != sign)
    base_.learn(Inference::Sign, reason, has_sign(base_(product), sign));
}

/// `product` must be a term that equals `a` * `b` in real arithmetic. If the sign of its current
/// value is not the product of the signs of `a` and `b`, learns lemmas that say so and returns
/// true.
bool Nonlinear::learn_sign_rule_if_violated(Inference inference, const Expression& a,
                                            const Expression& b, const Expression& product) {
  const int left = base_.number(a).sign();
  const int right = base_.number(b).sign();
  if (base_.number(product).sign() == left * right) return false;
  if (left * right == 0) base_.learn(inference, (left == 0 ? a : b).is(0).implies(product.is(0)));

  // Each lemma covers a closed quadrant of the (a, b) plane that holds the current point. Open
  // quadrants would give weaker lemmas, and the axes alone would say little.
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

/// Learns |small| <= |large|, or |small| < |large|, if the current values violate it although each
/// factor of `small` is at most a factor of `large` in magnitude. Common factors are cancelled, the
/// shorter list is padded with ones, and the factors are paired in the order of their magnitudes.
void Nonlinear::learn_magnitude_order(TermId small, TermId large) {
  const Rational excess = base_.number(small).abs() - base_.number(large).abs();
  if (excess < 0) return;
  const TermId one = builder_.normaliser.number(terms_.sort(small), 1);
  const auto factors_of = [&](TermId product) {
    return product == one ? TermList() : builder_.operands(Op::Mul, product);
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
  size_t strict = lower.size();  // A pair whose magnitudes differ, if there is one.
  for (size_t i = 0; i < lower.size(); ++i) {
    if (size(lower[i]) > size(upper[i])) return;
    if (size(lower[i]) < size(upper[i])) strict = i;
  }
  if (excess.is_zero() && (strict == lower.size() || base_.number(large).is_zero())) return;

  const auto magnitude = [&](TermId term) { return base_(builder_.make(Op::Abs, {term})); };
  Reason reason;
  for (size_t i = 0; i < lower.size(); ++i)
    reason.conditions.push_back(magnitude(lower[i]) <= magnitude(upper[i]));
  if (!excess.is_zero()) {
    base_.learn(Inference::Magnitude, reason, magnitude(small) <= magnitude(large));
    return;
  }
  reason.conditions.push_back(magnitude(lower[strict]) < magnitude(upper[strict]) &&
                              !base_(large).is(0));
  base_.learn(Inference::Magnitude, reason, magnitude(small) < magnitude(large));
}

/// Compares the magnitude of `product` with the number one, with its factors if it has two, and
/// with similar products: those that have all its factors but one, and other powers if it is a
/// power.
void Nonlinear::learn_magnitudes(TermId product) {
  constexpr size_t kMostComparands = 8;
  const Sort sort = terms_.sort(product);
  const Terms factors = terms_.arguments(product);
  TermList comparands{builder_.normaliser.number(sort, 1)};
  if (factors.size() == 2) comparands.insert(comparands.end(), factors.begin(), factors.end());
  base_.context.meter.tick(products_.size());
  for (const TermId other : products_) {
    const auto is_shared = [&](TermId factor) {
      return std::ranges::count(terms_.arguments(other), factor) > 0;
    };
    const bool are_powers = factors.front() == factors.back() &&
                            terms_.argument(other, 0) == terms_.arguments(other).back();
    const bool is_near =
        are_powers || std::ranges::count_if(factors, is_shared) + 1 >= std::ssize(factors);
    if (other != product && terms_.sort(other) == sort && is_near &&
        comparands.size() < kMostComparands)
      comparands.push_back(other);
  }
  for (const TermId comparand : comparands) {
    learn_magnitude_order(product, comparand);
    learn_magnitude_order(comparand, product);
  }
}

std::optional<Expression> Nonlinear::known_product(TermId sum, TermId factor) {
  const TermId result = multiplied_out(std::array{sum, factor});
  const LinearForm form = linear_form(result);
  const auto is_known = [&](const LinearForm::Summand& summand) {
    return base_.is_encoded(summand.atom);
  };
  return std::ranges::all_of(form.summands(), is_known) ? std::optional(base_(result))
                                                        : std::nullopt;
}

/// Splits `product` into one factor and the rest, and multiplies each comparison that has one of
/// these parts as a summand by the other part. For example, x >= 2 and y >= 0 give x * y >= 2 * y.
void Nonlinear::learn_multiples(TermId product) {
  const Terms factors = terms_.arguments(product);
  const Sort sort = terms_.sort(product);
  const auto multiply = [&](TermId summand, TermId multiplier) {
    const auto found = comparisons_.find(summand);
    if (found == comparisons_.end()) return;
    for (const TermId atom : Terms(found->second)) {
      Expression difference = base_(terms_.argument(atom, 0)) - base_(terms_.argument(atom, 1));
      if (terms_.sort(difference) != sort) continue;
      const int sign = base_.number(difference).sign();
      // Over the integers, d > 0 means d - 1 >= 0, which gives a stronger lemma.
      if (sort == Sort::integer() && (sign > 0 || terms_.op(atom) == Op::Equal))
        difference = difference - sign;
      if (const std::optional<Expression> expanded = known_product(difference, multiplier))
        learn_sign_rule_if_violated(Inference::Multiply, difference, base_(multiplier), *expanded);
    }
  };
  for (size_t i = 0; i < factors.size(); ++i) {
    if (i > 0 && factors[i] == factors[i - 1]) continue;
    TermList others(factors.begin(), factors.end());
    others.erase(others.begin() + i);
    const TermId rest = builder_.join(Op::Mul, sort, others);
    if (!base_.is_encoded(rest)) continue;
    multiply(rest, factors[i]);
    if (others.size() > 1) multiply(factors[i], rest);
  }
}

/// For integer products a * s and b * s, applies the sign rule to (a - b - k) * s, where k is the
/// current value of a - b, clamped to the range from -2 to 2.
void Nonlinear::learn_differences(TermId product) {
  if (terms_.sort(product) != Sort::integer()) return;
  const Terms factors = terms_.arguments(product);
  base_.context.meter.tick(products_.size());
  for (const TermId other : products_) {
    if (factors.size() != 2 || terms_.arguments(other).size() != 2 || other == product) continue;
    for (size_t shared_position = 0; shared_position < 2; ++shared_position) {
      const Terms other_factors = terms_.arguments(other);
      const TermId shared = factors[shared_position];
      if (other_factors[0] != shared && other_factors[1] != shared) continue;
      const Expression gap = base_(factors[1 - shared_position]) -
                             base_(other_factors[other_factors[0] == shared ? 1 : 0]);
      const Rational least = std::clamp<Rational>(base_.number(gap), -2, 2);
      if (learn_sign_rule_if_violated(Inference::Multiply, gap - least, base_(shared),
                                      base_(product) - base_(other) - base_(shared) * least))
        return;
    }
  }
}

/// If a * a, a * b and b * b are all encoded, learns (a - t * b)^2 >= 0 for a simple fraction t
/// near the value that makes the left side least. `product` is a * b, or one of the two squares.
void Nonlinear::learn_square_of_difference(TermId product) {
  const Terms factors = terms_.arguments(product);
  if (factors.size() != 2) return;
  const auto square = [&](TermId factor) {
    return base_(builder_.make(Op::Mul, {factor, factor}));
  };
  for (const TermId mixed : Terms(products_)) {
    const Terms pair = terms_.arguments(mixed);
    const bool is_related =
        mixed == product || (factors[0] == factors[1] && std::ranges::count(pair, factors[0]) == 1);
    if (!is_related || pair.size() != 2 || pair[0] == pair[1]) continue;
    const Expression first = square(pair[0]);
    const Expression second = square(pair[1]);
    if (!base_.is_encoded(first) || !base_.is_encoded(second)) continue;
    const Rational divisor = base_.number(second).is_zero() ? 1 : base_.number(second);
    for (const int64_t limit : {1, 16}) {
      const Rational t = nearby_fraction(base_.number(mixed) / divisor, limit);
      const Rational n = t.numerator();
      const Rational d = t.denominator();
      const Expression expanded = first * (d * d) - base_(mixed) * (n * d * 2) + second * (n * n);
      if (base_.number(expanded) >= 0) continue;
      base_.learn(Inference::Sign, expanded >= 0);
      break;
    }
  }
}

/// Splits `product` into two factors that are both encoded, as evenly as possible. If there are
/// none, the result is its first factor and the rest.
std::pair<TermId, TermId> Nonlinear::split_in_two(TermId product) {
  assert(terms_.op(product) == Op::Mul);
  const Terms factors = terms_.arguments(product);
  const Sort sort = terms_.sort(product);
  const auto cut = [&](size_t begin, size_t end) {
    TermList others(factors.begin(), factors.end());
    others.erase(others.begin() + begin, others.begin() + end);
    return std::pair(builder_.join(Op::Mul, sort, factors.subspan(begin, end - begin)),
                     builder_.join(Op::Mul, sort, others));
  };
  for (size_t count = factors.size() / 2; count > 0; --count) {
    for (size_t begin = 0; begin + count <= factors.size(); ++begin) {
      const auto halves = cut(begin, begin + count);
      if (base_.is_encoded(halves.first) && base_.is_encoded(halves.second)) return halves;
    }
  }
  return cut(0, 1);
}

/// The tangent plane of a * b at (p, q) is p * b + q * a - p * q. The product exceeds it by (a - p)
/// * (b - q), to which the sign rule applies. Any point near the current values (u, v) will do if
/// its plane cuts off the current value of the product, and short numbers are best, so the
/// precision is raised step by step. For a square, rounding p down and q up gives a secant.
void Nonlinear::learn_tangent_plane(TermId product) {
  constexpr uint64_t kMostBits = 128;
  const auto [first, second] = split_in_two(product);
  if (!base_.is_encoded(second)) {
    reduce(product);
    return;
  }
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
    if (is_tangent) {
      base_.learn(Inference::TangentPlane, above >= 0);
    } else {
      learn_sign_rule_if_violated(Inference::TangentPlane, a - p, b - q, above);
    }
    return;
  }
}

}  // namespace rulesmith
