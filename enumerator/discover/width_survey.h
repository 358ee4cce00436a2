#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>

#include "enumerator/discover/report/report.h"
#include "enumerator/prove/decide.h"
#include "enumerator/prove/search/small_domains.h"
#include "enumerator/runtime/workers.h"

namespace rulesmith {

/// Finds out at which other widths proved bit-vector rules hold. It first looks for an argument
/// that covers every width. Failing that, it has `decide` try the rule at a list of widths. A
/// rule about floats is tried in a list of formats, and with each rounding mode.
class WidthSurvey {
 public:
  static constexpr std::array<uint32_t, 11> kWidths{1, 2, 3, 4, 5, 6, 7, 8, 16, 32, 64};
  /// The formats of 6 and 8 bits that machine learning uses, bfloat16, and those of IEEE 754.
  static constexpr auto kFormats = std::to_array<FloatFormat>(
      {{2, 4}, {3, 3}, {3, 5}, {4, 4}, {5, 3}, kFloat16, {8, 8}, kFloat32, kFloat64});

  /// The rules will be in `terms`, which must have all their variables and functions by now.
  /// `steps` is the budget for proving a rule at its own width, and each other width gets a part.
  WidthSurvey(const TermStore& terms, uint64_t steps, Workers& workers);

  /// Sets `widths` for each rule that is proved, has bit-vectors or floats, and has no `widths`
  /// yet. A rule that is not resizable counts as checked at the first of its own widths only.
  /// Throws Stopped.
  void fill_in(std::span<Rule> rules);

 private:
  /// Null if the rule has neither bit-vectors nor floats.
  std::shared_ptr<const Widths> survey(const Rule& rule) const;
  /// `steps` is for the solver.
  bool holds_at_every_width(TermStore& terms, const Claim& claim, uint64_t steps) const;
  Widths try_other_widths(TermStore& terms, const Claim& claim, uint32_t own_width) const;
  Widths try_other_formats(TermStore& terms, const Claim& claim, FloatFormat own_format) const;
  std::vector<RoundingMode> try_other_modes(TermStore& terms, const Claim& claim) const;
  /// `steps` becomes zero if the solver runs out of them. Wider variants are harder still, and so
  /// get only the stages that need no solver.
  Verdict try_variant(TermStore& terms, const Claim& variant, uint64_t& steps) const;

  const TermStore& terms_;
  const TermStore initial_terms_;  // Without the terms of the run, and so quick to copy.
  Workers& workers_;
  uint64_t steps_per_width_;
  SmallDomains domains_;
  Strategy strategy_;
};

}  // namespace rulesmith
