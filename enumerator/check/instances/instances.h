#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "enumerator/check/instances/size_assignments.h"
#include "enumerator/prove/claim.h"
#include "solver/eval/instantiate.h"

// A rule with parameters such as `(x ?BitVec)` or `(xs Int :list)` stands for infinitely many
// equations, but a solver takes only terms of fixed sorts. So a rule is checked on a sample of its
// instances: first on random ones, and then on ones whose sizes are computed from the rule.

namespace rulesmith {

/// A rule at certain sorts, indices and list lengths.
struct Instance {
  Claim claim;
  /// The names and values of the Int parameters that the instance fixes.
  std::vector<std::pair<std::string, Integer>> numbers{};
  /// What was chosen, as in "x: (_ BitVec 4), w = 4, xs: [Int Int]". Empty if nothing was.
  std::string description{};
  /// The chosen widths and formats, the other chosen sorts and the lengths of lists, for a summary
  /// of many instances.
  std::set<uint32_t> widths{};
  std::set<FloatFormat> formats{};
  std::set<std::string> sorts{};
  std::set<uint32_t> lengths{};
  Origin origin = Origin::Drawn;
  /// What each parameter stands for in `claim`.
  Bindings bindings{};
};

struct Instances {
  /// In the order of their origins, and within one origin the smallest first.
  std::vector<Instance> all;
  /// Whether the rule has no instance besides those in `all`.
  bool is_complete = false;
  /// If no instance was found: what was wrong with the last attempt.
  std::string obstacle{};
};

/// Draws well-sorted instances whose conditions are not plainly false: up to about a hundred, a few
/// more for each numeral in the rule, and at most `most`. The instances have widths from 1 to 128
/// and around the rule's numerals, and lists of up to three operands.
Instances instances_of(TermStore& terms, const RewriteRule& rule, uint64_t seed,
                       size_t most = SIZE_MAX);

/// Adds up to about a hundred more instances, one for each of the rule's `size_assignments`: first
/// the instances at its boundaries, then the instances at its thresholds. Throws Stopped.
void add_computed_instances(TermStore& terms, const RewriteRule& rule, uint64_t seed,
                            const Budget& budget, Instances& instances);

/// A summary of the instances, as in "12 instances (widths 1-8, 16; lists of 0-3)".
std::string sum_up(std::span<const Instance> instances);

/// How large a claim is in the two ways that make it hard for the solver.
struct Extent {
  /// The largest width of a subterm.
  uint32_t width = 0;
  /// The largest index of a `re.loop` or `re.^`.
  uint32_t count = 0;
};
Extent extent_of(const TermStore& terms, const Claim& claim);

}  // namespace rulesmith
