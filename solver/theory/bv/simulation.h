#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "solver/sat/meter.h"
#include "solver/theory/bv/cone.h"

namespace rulesmith {

/// Decides a circuit with few inputs by evaluating it on all of them.
///
/// Resolution takes exponential time on multipliers and dividers, even on narrow ones. Evaluation
/// does too, but one machine instruction evaluates a gate on a hundred inputs or more, which makes
/// it the faster method up to about 30 input bits.
///
/// The inputs that the most gates depend on vary within a *block* of values, which are evaluated
/// together. The others are the digits of a counter. When that counts up, only the gates that
/// depend on a changed digit are evaluated again, so the input with the fewest such gates changes
/// fastest.
class Simulation {
 public:
  /// Prepares to look for inputs that make all roots of `cone` true.
  explicit Simulation(const Cone& cone);

  /// The most steps that `find_model` takes, or UINT64_MAX if there are far too many inputs.
  uint64_t steps() const { return steps_; }
  /// Each input, negated if it is false in the model. Nothing if there is no model. Requires that
  /// `steps()` is less than UINT64_MAX.
  std::optional<std::vector<Bit>> find_model(Meter& meter) const;

 private:
  static constexpr size_t kMostInputs = 40;
  static constexpr size_t kBlockInputs = 10;
  static constexpr size_t kBlockSize = size_t{1} << kBlockInputs;
  /// A bit for each value of the inputs that vary within a block.
  using Block = std::array<uint64_t, kBlockSize / 64>;

  void compile(const Cone& cone);
  void evaluate(size_t first, std::vector<Block>& slots) const;
  std::optional<size_t> satisfying_position(const std::vector<Block>& slots) const;

  /// Those that vary within a block, and then the counter's digits from the lowest.
  std::vector<Bit> inputs_;
  std::vector<Gates::Gate> program_;  // With slots as in a Cone.
  /// For each digit, the first gate that depends on it or on a lower digit.
  std::vector<size_t> first_affected_;
  std::vector<Bit> roots_;  // As slots.
  uint64_t steps_ = UINT64_MAX;
};

}  // namespace rulesmith
