#include "enumerator/prove/stages/far_sampling.h"

#include <utility>

#include "enumerator/prove/attempt.h"

namespace rulesmith {

Verdict ByFarSampling::run(Attempt& attempt) const {
  std::optional<Point> point = attempt.search().search_far(points_);
  if (point) return Refuted{std::move(*point)};
  return Undecided{};
}

}  // namespace rulesmith
