#pragma once

#include "enumerator/terms/columns/input_columns.h"
#include "enumerator/terms/columns/program.h"

namespace rulesmith {

/// The first point at which `formula` holds. `inputs` has a column for each of `variables`.
std::optional<size_t> first_true_point(TermStore& terms, TermId formula, Terms variables,
                                       const InputColumns& inputs, Workspace& workspace);

/// Compares many pairs of terms on the points of a grammar. Any thread may use it.
///
/// Nearly all pairs agree, and neighbours share their subterms. So one program asks whether any of
/// a group of pairs differs, and only a group that does is taken apart.
class Comparator {
 public:
  Comparator(Terms variables, const Points& points, const Budget& budget)
      : variables_(variables), budget_(budget), inputs_(points, budget) {}

  struct Difference {
    size_t pair;
    size_t point;
  };
  /// For each `left[i]` that differs from `right[i]`, the first point where it does. A pair with an
  /// Op::Foreign on the right is passed over.
  std::vector<Difference> compare(TermStore& terms, Terms left, Terms right) const;

 private:
  Terms variables_;
  const Budget& budget_;
  InputColumns inputs_;
};

}  // namespace rulesmith
