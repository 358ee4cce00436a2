#include "enumerator/prove/stages/all_inputs.h"

#include <utility>

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/widths/reformat.h"

namespace rulesmith {

Verdict ByAllInputs::run(Attempt& attempt) const {
  if (claims_ == Claims::WithFloats && formats_in(attempt.terms(), attempt.goal()).empty())
    return Undecided{};
  if (!SmallDomains::covers(attempt.terms(), attempt.goal(), most_bits_)) return Undecided{};

  std::optional<Point> point = domains_.counterexample(attempt.terms(), attempt.goal());
  if (point) return Refuted{std::move(*point)};
  return Proved{Method::AllInputs};
}

}  // namespace rulesmith
