#pragma once

#include <optional>
#include <vector>

#include "enumerator/terms/columns/input_columns.h"
#include "enumerator/terms/columns/program.h"

namespace rulesmith {

/// The first point at which `formula` holds. `inputs` has a column for each of its variables. If
/// there is a `seed`, every point has that in place of its own.
std::optional<size_t> first_true_point(const Program& formula, const InputColumns& inputs,
                                       Workspace& workspace, std::optional<uint64_t> seed = {});

/// Compares many pairs of terms on the points of a grammar. Any thread may use it.
///
/// Nearly all pairs agree, and neighbours share their subterms. So one program asks whether any of
/// a group of pairs differs, and only if so are its pairs tested one by one.
class Comparator {
 public:
  Comparator(Terms variables, const Points& points, const Budget& budget)
      : variables_(variables), budget_(budget), inputs_(points, budget) {}

  struct Difference {
    size_t pair;  // The position in `left` and `right`.
    size_t point;
  };
  /// For each `left[i]` that differs from `right[i]`, the first point where it does. A pair whose
  /// right term is an Op::Foreign cannot be evaluated, and is skipped.
  std::vector<Difference> compare(TermStore& terms, Terms left, Terms right) const;

 private:
  Terms variables_;
  const Budget& budget_;
  InputColumns inputs_;
};

}  // namespace rulesmith
