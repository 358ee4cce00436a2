#include "solver/rewriter/ext/bv/sums/bit_sum.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace rulesmith::ext {

BitSum::BitSum(uint32_t width) : width_(width) { assert(width <= kMostBits); }

BitSum::BitSum(const Wires& wires) : BitSum(static_cast<uint32_t>(wires.size())) {
  for (uint32_t i = 0; i < width_; ++i) add(wires[i], uint64_t{1} << i);
}

uint64_t BitSum::reduced(uint64_t number) const {
  return width_ == kMostBits ? number : number & ((uint64_t{1} << width_) - 1);
}

std::vector<BitSum::Run> BitSum::runs() const {
  std::vector<Run> runs;
  for (const auto& [source, index, coefficient] : summands_) {
    if (!runs.empty()) {
      Run& run = runs.back();
      const bool is_next = run.source == source && run.low + run.length == index && !run.is_signed;
      const uint64_t expected = reaches_top(run) ? 0 : reduced(run.coefficient << run.length);
      if (is_next && (coefficient == expected || coefficient == reduced(-expected))) {
        run.is_signed = coefficient != expected;
        ++run.length;
        continue;
      }
    }
    runs.push_back({source, index, 1, coefficient, false});
  }
  return runs;
}

bool BitSum::reaches_top(const Run& run) const {
  return run.length == kMostBits || reduced(run.coefficient << run.length) == 0;
}

void BitSum::add(const Wire& wire, uint64_t multiple) {
  // The negation of a bit b is 1 - b.
  if (wire.is_negated) add_constant(multiple);
  const uint64_t coefficient = reduced(wire.is_negated ? -multiple : multiple);
  if (wire.is_constant() || coefficient == 0) return;

  const auto bit_of = [](const Summand& each) { return std::pair(each.source, each.index); };
  const std::pair bit(wire.source, wire.index);
  const auto place = std::ranges::lower_bound(summands_, bit, {}, bit_of);
  if (place == summands_.end() || bit_of(*place) != bit) {
    summands_.insert(place, {wire.source, wire.index, coefficient});
    return;
  }
  place->coefficient = reduced(place->coefficient + coefficient);
  if (place->coefficient == 0) summands_.erase(place);
}

void BitSum::add(const BitSum& other, uint64_t multiple) {
  assert(&other != this);
  assert(other.width_ >= width_ || reduced(multiple << other.width_) == 0);
  add_constant(other.constant_ * multiple);
  for (const auto& [source, index, coefficient] : other.summands_) {
    add(Wire{source, index}, coefficient * multiple);
  }
}

std::optional<Wire> BitSum::take_lowest_bit() {
  assert(width_ > 0);
  Wire lowest{.is_negated = constant_ % 2 == 1};
  for (const auto& [source, index, coefficient] : summands_) {
    if (coefficient % 2 == 0) continue;
    if (!lowest.is_constant()) return std::nullopt;
    lowest.source = source;
    lowest.index = index;
  }

  add(lowest, ~uint64_t{0});
  --width_;
  constant_ /= 2;
  for (Summand& summand : summands_) summand.coefficient /= 2;
  return lowest;
}

}  // namespace rulesmith::ext
