#pragma once

#include <set>

#include "enumerator/check/instances/plans.h"
#include "enumerator/prove/claim.h"

namespace rulesmith {

/// A rule at certain sorts, indices and list lengths.
struct Instance {
  Claim claim;
  /// The Int parameters that it fixes.
  std::vector<std::pair<std::string, Integer>> numbers{};
  /// What was chosen, as in "x: (_ BitVec 4), w = 4, xs: [Int Int]". Empty if nothing was.
  std::string description{};
  /// The same, to sum up many: the widths, the other sorts and the lengths of lists.
  std::set<uint32_t> widths{};
  std::set<std::string> sorts{};
  std::set<uint32_t> lengths{};
  Origin origin = Origin::Drawn;
};

struct Instances {
  /// In the order of their origins, and then the smallest first.
  std::vector<Instance> all;
  /// Whether the rule has no other.
  bool is_complete = false;
  /// If there is none: what was wrong with the last attempt.
  std::string obstacle{};
};

/// Up to about a hundred well-sorted instances, whose conditions are not plainly false. They have
/// widths from 1 to 128 and around the rule's numerals, and lists of up to three. `most` bounds
/// them.
Instances instances_of(TermStore& terms, const RewriteRule& rule, uint64_t seed,
                       size_t most = SIZE_MAX);

/// Adds up to about a hundred more, which follow the rule's plans: first those at its boundaries,
/// then those at its landmarks, the smallest of each first. Throws Stopped.
void add_planned_instances(TermStore& terms, const RewriteRule& rule, uint64_t seed,
                           const Budget& budget, Instances& instances);

/// The largest width in a claim, and the largest count of a loop.
struct Extent {
  uint32_t width = 0;
  uint32_t count = 0;
};
Extent extent_of(const TermStore& terms, const Claim& claim);

}  // namespace rulesmith
