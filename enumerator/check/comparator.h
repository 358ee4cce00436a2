#pragma once

#include "enumerator/columns/input_columns.h"
#include "enumerator/columns/program.h"

namespace rulesmith {

/// Compares many pairs of terms on the points of a grammar. Any thread may use it.
///
/// Nearly all pairs agree, and neighbours share their subterms. So one program asks whether any of
/// a group of pairs differs, and only a group that does is taken apart.
class Comparator {
 public:
  Comparator(Terms variables, const Points& points, const Budget& budget)
      : variables_(variables),
        budget_(budget),
        inputs_(points, budget),
        point_count_(points.size()) {}

  struct Difference {
    size_t pair;
    size_t point;
  };
  /// For each `left[i]` that differs from `right[i]`, the first point where it does. A pair with an
  /// Op::Foreign on the right is passed over.
  std::vector<Difference> compare(TermStore& terms, Terms left, Terms right) const;

 private:
  std::optional<size_t> first_true_point(TermStore& terms, TermId formula,
                                         Workspace& workspace) const;

  Terms variables_;
  const Budget& budget_;
  InputColumns inputs_;
  size_t point_count_;
};

}  // namespace rulesmith
