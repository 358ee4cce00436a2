#pragma once

#include <string>
#include <vector>

#include "enumerator/check/generic/list_cases.h"

namespace rulesmith {

/// The most general sorts of a rule's parameters.
struct InferredSorts {
  /// Why the rule is never well-sorted, whatever its widths. Empty otherwise.
  std::string conflict;
  /// Each choice has a sort for each parameter, and every well-sorted instance is an instance of a
  /// choice. A gradual sort that nothing constrains is an uninterpreted sort, and one that must be
  /// a bit-vector is `word_sort()`. One that must be a number is Int in some choices and Real in
  /// the others. There is no choice after a conflict, or if there would be too many.
  std::vector<std::vector<Sort>> choices;
};

InferredSorts infer_sorts(const ListCase& lists);

}  // namespace rulesmith
