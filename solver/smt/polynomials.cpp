#include "solver/smt/polynomials.h"

#include <cassert>
#include <cstddef>

#include "solver/term/polynomial.h"

// Decides equalities such as x * (y + 1) = x * y + x by multiplying both sides out. Any subterm
// that is not a sum, a product, a negation, a complement or a shift by a constant is an atom.
// Treating a term as an atom is always sound, so that is also what happens when the work runs out.

namespace rulesmith {
namespace {

/// Multiplies out the terms of one width, within a bound on the work.
class PolynomialExpander {
 public:
  using Polynomial = PolynomialOver<TermId>;

  PolynomialExpander(const TermStore& terms, uint32_t width) : terms_(terms), width_(width) {}

  Polynomial expand(TermId term) {
    assert(terms_.sort(term).width() == width_);
    if (terms_.is_constant(term)) return {width_, terms_.value(term).bits().as_unsigned()};
    --work_left_;
    if (work_left_ <= 0) return atom(term);

    switch (terms_.op(term)) {
      case Op::BvAdd: return expand_sum(term);
      case Op::BvMul: return expand_product(term);
      case Op::BvShl: return expand_shift(term);
      case Op::BvNeg: return expand(terms_.argument(term, 0)).times(-1);
      case Op::BvNot: return expand(terms_.argument(term, 0)).complement();
      default: return atom(term);
    }
  }

 private:
  /// A unit of work is a visit to a term, or a product of two monomials. This also bounds the depth
  /// of the recursion.
  static constexpr ptrdiff_t kMostWork = 500;

  Polynomial atom(TermId term) const { return {width_, {term}, 1}; }

  Polynomial expand_sum(TermId term) {
    Polynomial sum(width_, 0);
    for (const TermId summand : terms_.arguments(term)) sum.add(expand(summand));
    return sum;
  }

  Polynomial expand_product(TermId term) {
    Polynomial product(width_, 1);
    for (const TermId argument : terms_.arguments(term)) {
      const Polynomial factor = expand(argument);
      work_left_ -= static_cast<ptrdiff_t>(factor.size() * product.size());
      if (work_left_ < 0) return atom(term);
      product = product.times(factor);
    }
    return product;
  }

  Polynomial expand_shift(TermId term) {
    const TermId amount = terms_.argument(term, 1);
    if (!terms_.is_constant(amount)) return atom(term);
    const Integer& count = terms_.value(amount).bits().as_unsigned();
    if (count >= width_) return {width_, 0};  // Every bit is shifted out.
    const Integer multiple = Integer::power_of_two(count.to_unsigned<uint32_t>());
    return expand(terms_.argument(term, 0)).times(multiple);
  }

  const TermStore& terms_;
  uint32_t width_;
  ptrdiff_t work_left_ = kMostWork;
};

}  // namespace

std::optional<bool> equal_as_polynomials(const TermStore& terms, TermId a, TermId b) {
  assert(terms.sort(a).is(SortKind::BitVec) && terms.sort(a) == terms.sort(b));
  if (terms.arguments(a).empty() && terms.arguments(b).empty()) return std::nullopt;

  // Each side has its own bound on the work.
  const uint32_t width = terms.sort(a).width();
  auto difference = PolynomialExpander(terms, width).expand(a);
  difference.add(PolynomialExpander(terms, width).expand(b), -1);
  if (!difference.is_constant()) return std::nullopt;
  return difference.is_zero();
}

}  // namespace rulesmith
