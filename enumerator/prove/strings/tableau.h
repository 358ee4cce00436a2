#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "enumerator/prove/symbolic/cases.h"
#include "solver/sat/meter.h"

// Linear inequalities over a few natural numbers, for a search that asks thousands of tiny
// questions. The solver's simplex has unbounded fractions and keeps every row that it has seen.
// This tableau has machine words, and is small enough to copy for each question.

namespace rulesmith::nielsen {

/// A constant plus a sum of multiples of unknowns. All operations throw TooLarge on an overflow.
class Affine {
 public:
  /// The constant is entry 0, and the unknowns are numbered from 1.
  static constexpr size_t kEntries = 16;

  Affine(int32_t constant = 0) : entries_{constant} {}

  int32_t constant() const { return entries_[0]; }
  bool is_constant() const { return *this == Affine(constant()); }
  int32_t operator[](size_t entry) const { return entries_[entry]; }
  int32_t& operator[](size_t entry) { return entries_[entry]; }

  /// Adds `factor` times `other`.
  void add(const Affine& other, int32_t factor);

  friend Affine operator+(Affine a, const Affine& b) {
    a.add(b, 1);
    return a;
  }
  friend Affine operator-(Affine a, const Affine& b) {
    a.add(b, -1);
    return a;
  }
  friend Affine operator*(const Affine& a, int32_t factor) {
    Affine product;
    product.add(a, factor);
    return product;
  }
  friend bool operator==(const Affine&, const Affine&) = default;

 private:
  std::array<int32_t, kEntries> entries_;
};

/// A conjunction of inequalities `sum` >= 0, and its lexicographically least solution in the
/// natural numbers. Its functions throw TooLarge and Exhausted.
class Tableau {
 public:
  explicit Tableau(Meter& meter);

  /// A new unknown, which may be any natural number.
  Affine add_unknown();
  /// Adds `sum` >= 0, and returns whether there is still a solution. If there is none, the tableau
  /// must not be used again.
  bool add(const Affine& sum);
  /// Whether `sum` >= 0 in every solution.
  bool implies(const Affine& sum) const;
  /// The value of `sum` in the least solution.
  int32_t value(const Affine& sum) const;

 private:
  Affine over_columns(const Affine& sum) const;
  bool add_row(const Affine& row);
  size_t leading_row(size_t column) const;
  size_t least_column(const Affine& row) const;
  int32_t divisor_for_cut(const Affine& row, size_t column) const;
  void pivot(const Affine& row, size_t column);

  Meter* meter_;
  /// The unknowns, and then the inequalities, as sums over the columns. Each row must be at least
  /// zero. Row 0 is the constant 1, so that the entries of an Affine index the rows.
  std::vector<Affine> rows_;
  size_t width_ = 1;  // The number of entries that are in use.
};

}  // namespace rulesmith::nielsen
