#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory_resource>
#include <optional>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "solver/rewriter/ext/truth_table.h"
#include "solver/term/polynomial.h"

namespace rulesmith::ext {

/// A bit-vector term as a sum of products of other terms, modulo 2^width. Factors and monomials are
/// ordered by term id, which differs from store to store, so no output may depend on their order.
using Polynomial = PolynomialOver<TermId>;

/// The normal form of arithmetic and bitwise operators on bit-vectors, at any width.
///
/// A complement is -x - 1, and a left shift by y is a product with the *power* 1 << y. A bitwise
/// function is a sum of multiples of conjunctions in just one way, as x | y is x + y - (x & y). So
/// all of these are polynomials. Their atoms are conjunctions, powers, and terms that have no
/// better form. Terms with equal polynomials are equal, and `to_term` writes them in the same way.
///
/// A bitwise function is read as a truth table over its *inputs*, the subterms that are not bitwise
/// themselves. Of a term and its complement, the input is the one whose polynomial has no negative
/// constant. A shift of a bitwise function is read as a function of the shifted inputs.
///
/// Reading and writing ask the same small questions over and over, so the answers are remembered.
class Polynomials {
 public:
  using TermPair = std::pair<TermId, TermId>;

  explicit Polynomials(ExtRewriter& ext) : ext_(ext) {}

  /// A term whose polynomial would be large is an atom. The reference stays valid.
  const Polynomial& of(TermId term) { return entry_of(term).polynomial; }
  /// The one term that stands for a polynomial. It is bitwise, or a shift, where it can be.
  TermId to_term(const Polynomial& polynomial);
  TermId normal_form(TermId term);
  /// The one term that stands for the complement of `term`.
  TermId complement_of(TermId term);

  /// Terms e1, e2, ... such that the polynomial is a multiple of 2^(e1 + e2 + ...).
  TermList exponents_of(const Polynomial& polynomial);
  TermList exponents_of(TermId term);
  /// The polynomial divided by 2^`exponent`, if each monomial has that factor.
  std::optional<Polynomial> without_power(const Polynomial& polynomial, TermId exponent);
  /// Two terms that add up to `term` with no overflow.
  std::optional<TermPair> exact_summands(TermId term);

 private:
  /// Empty for a function of too many inputs.
  using Table = std::optional<TruthTable>;
  /// The polynomial of a bitwise function may have a conjunction for each set of its inputs.
  static constexpr size_t kMostInputs = 4;

  /// A polynomial, which is stored only once, and what has been worked out of it.
  struct Entry {
    Entry(Polynomial stored, Entry* other) : polynomial(std::move(stored)), next(other) {}

    Polynomial polynomial;
    Entry* next;  // Another entry with the same hash, or null.
    std::optional<TermId> term{};
    std::optional<TermId> complement{};
    std::optional<TermId> sum{};  // What `write_sum` gives.
    std::optional<TermList> exponents{};
  };

  /// Returns `known`, or else what `compute` returns. That becomes `known`, unless it has met a
  /// term that is still being read, since it would come out differently at another time.
  template <class Result, class Compute>
  Result remember(std::optional<Result>& known, const Compute& compute) {
    if (known) return *known;
    const size_t cycles_before = cycles_;
    Result result = compute();
    if (cycles_ == cycles_before) known = result;
    return result;
  }

  // polynomials.cpp: from terms to polynomials.
  Entry& entry_of(const Polynomial& polynomial);
  Entry& entry_of(TermId term) {
    Entry* const* known = by_term_.find(term);
    return known != nullptr && *known != nullptr ? **known : read(term);
  }
  Entry& read(TermId term);
  std::optional<Polynomial> expand(TermId term);
  Polynomial cancel_shifts(Polynomial polynomial);
  Polynomial cancel_shifts_in(Polynomial monomial);
  Polynomial shifted_back(TermId factor, TermId exponent);
  Polynomial power_of_two(TermId exponent);
  TermList exponents_of(const Polynomial::Monomial& monomial, uint32_t width);
  Polynomial atom(TermId term) const { return {ext_.width(term), {term}, 1}; }
  bool is_power(TermId factor) const;

  // bitwise_functions.cpp: from terms to truth tables, and from those to polynomials.
  const Table& table_of(TermId term);
  Table table_or_input(TermId term);
  Table read_table(TermId term);
  Table read_input(const Polynomial& polynomial);
  std::optional<TermPair> disjoint_parts(const Polynomial& polynomial);
  Table shift_table(const TruthTable& table, TermId shift);
  Polynomial sum_of_conjunctions(const TruthTable& table, uint32_t width);

  // conjunctions.cpp: the polynomial of one conjunction.
  const Polynomial& conjunction(const TermList& operands);
  Polynomial simplify_conjunction(TermList operands);
  std::optional<Polynomial> under_low_mask(TermList operands, uint32_t mask_bits);
  std::optional<Polynomial> without_high_parts(TermList operands);
  std::optional<Polynomial> without_common_factor(Terms operands);
  bool is_within(TermId a, TermId b);

  // polynomial_writer.cpp: from polynomials to terms.
  TermId to_term(Entry& entry);
  TermId write(const Polynomial& polynomial);
  TermId as_right_shift(const Polynomial& polynomial);
  std::optional<Polynomial> before_right_shift(const Polynomial& polynomial, TermId amount);
  TermList inputs_in(const Polynomial& polynomial);
  Table as_bitwise(const Polynomial& polynomial);
  TermId write_table(const TruthTable& table, uint32_t width);
  TermId write_sum(const Polynomial& polynomial);
  TermId write_arithmetic(const Polynomial& polynomial);

  ExtRewriter& ext_;
  std::pmr::monotonic_buffer_resource memory_;
  std::pmr::deque<Entry> entries_{&memory_};
  absl::flat_hash_map<uint64_t, Entry*> by_hash_;
  TermMap<Entry*> by_term_;                  // Null while the term is being read.
  TermMap<std::optional<Table>> tables_;     // Likewise empty.
  TermMap<const Polynomial*> conjunctions_;  // By the `bvand` of the operands, as they are.
  /// How often the reading of a term has come back to that term.
  size_t cycles_ = 0;
};

/// Whether `op` is bvnot, bvand, bvor or bvxor. `std` leaves no other bitwise operator.
bool is_bitwise(Op op);

}  // namespace rulesmith::ext
