#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "enumerator/prove/claim.h"
#include "enumerator/terms/columns/input_columns.h"
#include "enumerator/terms/sampling/domain.h"

namespace rulesmith {

/// Evaluates claims over a few bits on every input. The columns that list all inputs are kept for
/// the next claim with variables of the same sorts. Any thread may use it.
class SmallDomains {
 public:
  explicit SmallDomains(const Budget& budget) : budget_(budget) {}

  /// Whether every sort of `claim` has an encoding, and its variables have at most `bits` in all.
  /// Beyond 16 bits in all, each variable must also be narrow. The only open results that it may
  /// have are those of `fp.min` and `fp.max` in one format.
  static bool covers(const TermStore& terms, const Claim& claim, uint32_t bits);
  /// The first point, in the numbering of Domain, that refutes `claim`, for which `covers` must
  /// hold. If there is none, the claim holds.
  std::optional<Point> counterexample(TermStore& terms, const Claim& claim) const;

 private:
  /// A claim with more bits is split into cases, one for each value of a variable.
  static constexpr uint32_t kMostBitsAtOnce = 16;
  static constexpr uint32_t kWidestToSplit = 12;

  std::optional<Point> counterexample_by_cases(TermStore& terms, const Claim& claim) const;
  const InputColumns& inputs_for(const Domain& domain) const;

  const Budget& budget_;
  mutable std::mutex mutex_;
  mutable std::map<std::vector<uint32_t>, InputColumns> inputs_;  // By the codes of the sorts.
};

}  // namespace rulesmith
