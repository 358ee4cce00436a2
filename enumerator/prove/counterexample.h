#pragma once

#include <string>
#include <vector>

#include "enumerator/prove/claim.h"

namespace rulesmith {

/// A point that refutes a claim, as the reports show it. It is all SMT-LIB text, so unlike a Point
/// it needs neither the claim nor its store.
struct Counterexample {
  struct Entry {
    std::string name;
    std::string sort;
    std::string value;
  };

  std::vector<Entry> entries;
  std::string lhs_value;
  std::string rhs_value;
  /// An equation for each open result that occurs at the point, in the condition or in a side,
  /// even in a branch that is not taken.
  std::vector<std::string> open_results{};
};

/// Evaluates `claim` at `point` once more, so that nothing is reported on the word of a solver or
/// of the column kernels alone. Throws std::logic_error if the point does not refute the claim.
Counterexample confirm_counterexample(TermStore& terms, const Claim& claim, Point point);

}  // namespace rulesmith
