#include "enumerator/prove/stages/sampling.h"

#include <utility>

#include "enumerator/prove/attempt.h"

namespace rulesmith {

Verdict BySampling::run(Attempt& attempt) const {
  PointSearch& search = attempt.search();
  std::optional<Point> point = search.search(points_);
  if (point) return Refuted{std::move(*point)};
  if (search.is_exhausted()) return Proved{Method::AllInputs};
  return Undecided{};
}

}  // namespace rulesmith
