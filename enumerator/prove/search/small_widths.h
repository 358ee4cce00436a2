#pragma once

#include <map>
#include <mutex>

#include "enumerator/prove/saturation/equation_set.h"
#include "enumerator/prove/search/trial.h"
#include "enumerator/terms/columns/input_columns.h"
#include "enumerator/terms/sampling/domain.h"

namespace rulesmith {

/// Decides equations over a few bits by trying every input. Any thread may use it.
class SmallDomains {
 public:
  explicit SmallDomains(const Budget& budget) : budget_(budget) {}

  /// Whether the variables are Booleans and bit-vectors of at most `bits` in all, and say all.
  static bool covers(const TermStore& terms, Equation equation, uint32_t bits);
  /// The least values for `variables_of` the sides at which they differ.
  std::optional<std::vector<Value>> counterexample(TermStore& terms, Equation equation) const;

 private:
  const InputColumns& inputs_for(const Domain& domain) const;

  const Budget& budget_;
  mutable std::mutex mutex_;
  mutable std::map<std::vector<uint32_t>, InputColumns> inputs_;  // By the codes of the sorts.
};

/// Looks for a counterexample to a resizable equation by widening those that it has at the
/// smallest widths. `trial` is that of the equation.
std::optional<Point> refute_from_small_widths(TermStore& terms, Equation equation, Trial& trial,
                                              const SmallDomains& domains);

}  // namespace rulesmith
