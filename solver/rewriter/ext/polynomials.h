#pragma once

#include "solver/rewriter/ext/polynomial.h"
#include "solver/rewriter/ext/truth_table.h"

namespace rulesmith::ext {

/// The normal form of arithmetic and bitwise operators on bit-vectors, at any width.
///
/// A complement is -x - 1, and a left shift is a product with the atom 1 << y. A bitwise function
/// is a sum of multiples of conjunctions in just one way, as x | y is x + y - (x & y). So all of
/// them are polynomials, over atoms that are conjunctions, powers of two, and whatever has no
/// better form.
///
/// The operands of a bitwise function are its *lanes*. Of a term and its complement, the lane is
/// the one whose constant is not negative. A shift of a bitwise function is one of the shifted
/// lanes.
class Polynomials {
 public:
  explicit Polynomials(Extender& x) : x_(x) {}

  /// A term whose polynomial would be large is an atom.
  const Polynomial& of(TermId term);
  /// The one term that stands for a polynomial. It is bitwise, or a shift, where it can be.
  TermId to_term(const Polynomial& polynomial);
  TermId normal_form(TermId term);
  /// Terms such that the polynomial is a multiple of two to their sum.
  TermList exponents_of(const Polynomial& polynomial);
  /// The polynomial divided by two to the `exponent`, if it shows that factor.
  std::optional<Polynomial> without_power(const Polynomial& polynomial, TermId exponent);
  /// Two terms that add up to `term` with no overflow.
  std::optional<std::pair<TermId, TermId>> exact_summands(TermId term);

 private:
  using Table = std::optional<TruthTable>;
  /// The polynomial has a conjunction for each set of lanes.
  static constexpr size_t kMostLanes = 4;

  // polynomials.cpp: from terms to polynomials.
  std::optional<Polynomial> expand(TermId term);
  Polynomial with_masks(Polynomial polynomial);
  Polynomial monomial_with_mask(Polynomial monomial);
  Polynomial shifted_back(TermId factor, TermId exponent);
  Polynomial power_of_two(TermId exponent);
  Polynomial atom(TermId term) const { return {x_.width(term), {term}, 1}; }
  bool is_power(TermId factor) const;

  // lanes.cpp: bitwise functions.
  const Table& table_of(TermId term);
  Table read_table(TermId term);
  Table lane(const Polynomial& polynomial);
  std::optional<std::pair<TermId, TermId>> disjoint_parts(const Polynomial& polynomial);
  Table shifted(const TruthTable& table, TermId shift);
  Polynomial sum_of_conjunctions(const TruthTable& table, uint32_t width);
  Polynomial conjunction(TermList lanes, uint32_t width);
  std::optional<Polynomial> in_low_bits(TermList lanes, uint32_t count);
  std::optional<Polynomial> without_high_parts(TermList lanes);
  std::optional<Polynomial> without_common_factor(Terms lanes);
  bool is_within(TermId a, TermId b);

  // polynomial_writer.cpp: from polynomials to terms.
  Table as_bitwise(const Polynomial& polynomial);
  TermId as_right_shift(const Polynomial& polynomial);
  TermList lanes_in(const Polynomial& polynomial);
  TermId write_table(const TruthTable& table, uint32_t width);
  TermId write_sum(const Polynomial& polynomial);

  Extender& x_;
  TermMap<std::unique_ptr<Polynomial>> polynomials_;
  TermMap<Table> tables_;
};

bool is_bitwise(Op op);

}  // namespace rulesmith::ext
