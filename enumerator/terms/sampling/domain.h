#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "solver/term/value.h"

namespace rulesmith {

/// All the assignments of values to some variables, called inputs. An input's number has one digit
/// for each variable, in the base of that variable's cardinality, with the first variable as the
/// lowest.
class Domain {
 public:
  void add_variable(Sort sort) {
    sorts_.push_back(sort);
    const uint64_t base = sort.cardinality();
    size_ = base == Sort::kMany ? base : std::min(size_ * base, Sort::kMany);
  }

  std::span<const Sort> sorts() const { return sorts_; }
  /// Sort::kMany if it is infinite or too large to count.
  uint64_t size() const { return size_; }
  /// Whether there are at most `inputs` inputs.
  bool is_covered_by(uint64_t inputs) const { return size_ < Sort::kMany && size_ <= inputs; }

  /// Calls `assign` with the place of each variable and its value in input `number`.
  template <class Assign>
  void decode(uint64_t number, const Assign& assign) const {
    for (size_t place = 0; place < sorts_.size(); ++place) {
      const uint64_t base = sorts_[place].cardinality();
      assign(place, Value::numbered(sorts_[place], number % base));
      number /= base;
    }
  }

 private:
  std::vector<Sort> sorts_;
  uint64_t size_ = 1;
};

}  // namespace rulesmith
