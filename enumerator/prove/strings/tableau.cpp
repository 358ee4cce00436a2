#include "enumerator/prove/strings/tableau.h"

#include <algorithm>
#include <cassert>

// The all-integer dual simplex of Gomory, "All-Integer Integer Programming Algorithm" (1963).
//
// The columns stand for natural numbers, and setting them all to zero gives the current point. A
// row that is negative there is divided and rounded, so that one coefficient is 1. Every integer
// solution meets this cut, so its slack can replace that column, and no fraction ever arises. A
// negative row without a positive coefficient shows that there is no solution. The columns stay
// lexicographically positive, so each pivot moves the point upwards, and none is visited twice.

namespace rulesmith::nielsen {
namespace {

/// Entries stay this far inside their type, so that they can be negated and rounded.
constexpr int64_t kLargestEntry = 1 << 29;

bool is_too_large(int64_t number) { return number > kLargestEntry || number < -kLargestEntry; }

int32_t divide_down(int32_t number, int32_t divisor) {
  assert(divisor > 0);
  return number / divisor - (number % divisor < 0 ? 1 : 0);
}

int32_t divide_up(int32_t number, int32_t divisor) { return -divide_down(-number, divisor); }

}  // namespace

void Affine::add(const Affine& other, int32_t factor) {
  bool overflows = false;
  for (size_t i = 0; i < kEntries; ++i) {
    const int64_t sum = entries_[i] + int64_t{factor} * other.entries_[i];
    overflows |= is_too_large(sum);
    entries_[i] = static_cast<int32_t>(sum);
  }
  if (overflows) throw TooLarge();
}

Tableau::Tableau(Meter& meter) : meter_(&meter), rows_{Affine(1)} {}

Affine Tableau::add_unknown() {
  if (width_ == Affine::kEntries) throw TooLarge();
  Affine unknown;
  unknown[width_] = 1;
  rows_.insert(rows_.begin() + static_cast<ptrdiff_t>(width_), unknown);
  ++width_;
  return unknown;
}

int32_t Tableau::value(const Affine& sum) const {
  int64_t total = 0;
  for (size_t i = 0; i < width_; ++i) total += int64_t{sum[i]} * rows_[i].constant();
  if (is_too_large(total)) throw TooLarge();
  return static_cast<int32_t>(total);
}

Affine Tableau::over_columns(const Affine& sum) const {
  Affine row = sum.constant();
  for (size_t i = 1; i < width_; ++i) {
    if (sum[i] != 0) row.add(rows_[i], sum[i]);
  }
  return row;
}

bool Tableau::add(const Affine& sum) { return add_row(over_columns(sum)); }

bool Tableau::implies(const Affine& sum) const {
  if (value(sum) < 0) return false;
  const Affine opposite = Affine(-1) - over_columns(sum);
  if (least_column(opposite) == 0) return true;
  return !Tableau(*this).add_row(opposite);
}

bool Tableau::add_row(const Affine& row) {
  // Where there is no solution, the point can climb for ever.
  constexpr int kMostPivots = 200;
  rows_.push_back(row);
  for (int pivots = 0; pivots < kMostPivots; ++pivots) {
    meter_->tick();
    const Affine* violated = nullptr;
    size_t column = 0;
    for (const Affine& each : rows_) {
      if (each.constant() >= 0) continue;
      violated = &each;
      column = least_column(each);
      if (column == 0) return false;
    }
    if (violated == nullptr) return true;
    pivot(*violated, column);
  }
  throw TooLarge();
}

/// The first row in which `column` is not zero. It is the row of an unknown.
size_t Tableau::leading_row(size_t column) const {
  size_t row = 1;
  while (rows_[row][column] == 0) ++row;
  assert(row < width_ && rows_[row][column] > 0);
  return row;
}

/// The lexicographically least of the columns in which `row` is positive, or 0 if there is none.
size_t Tableau::least_column(const Affine& row) const {
  const auto is_less = [&](size_t a, size_t b) {
    size_t i = 1;
    while (rows_[i][a] == rows_[i][b]) ++i;
    assert(i < width_);
    return rows_[i][a] < rows_[i][b];
  };
  size_t least = 0;
  for (size_t column = 1; column < width_; ++column) {
    if (row[column] > 0 && (least == 0 || is_less(column, least))) least = column;
  }
  return least;
}

/// What to divide `row` by, so that its coefficient in `column` is rounded up to 1. A small divisor
/// gives a strong cut. But the pivot subtracts multiples of `column` from the other columns, which
/// have to stay lexicographically positive.
int32_t Tableau::divisor_for_cut(const Affine& row, size_t column) const {
  int32_t divisor = row[column];
  for (size_t other = 1; other < width_; ++other) {
    if (row[other] <= divisor) continue;
    const size_t leading = leading_row(column);
    if (leading_row(other) < leading) continue;
    const int32_t most_times = std::max(1, (rows_[leading][other] - 1) / rows_[leading][column]);
    divisor = std::max(divisor, divide_up(row[other], most_times));
  }
  return divisor;
}

/// Replaces `column` by the slack of a cut from `row`, which is negative at the current point.
void Tableau::pivot(const Affine& row, size_t column) {
  assert(row.constant() < 0 && row[column] > 0);
  const int32_t divisor = divisor_for_cut(row, column);
  Affine cut = row;
  if (divisor > 1) {
    cut[0] = divide_down(row.constant(), divisor);
    for (size_t i = 1; i < width_; ++i) cut[i] = divide_up(row[i], divisor);
  }

  // The old column is the slack less the rest of the cut.
  assert(cut[column] == 1);
  cut[column] = 0;
  for (Affine& each : rows_) {
    if (each[column] != 0) each.add(cut, -each[column]);
  }
}

}  // namespace rulesmith::nielsen
