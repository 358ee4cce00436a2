#pragma once

#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace rulesmith::ext {

/// A set of sample points, which starts out empty. Unlike those of std::bitset, its tests have no
/// branch for each word, which the search for a formula would mostly mispredict.
class SampleSet {
 public:
  static constexpr size_t kPoints = 256;
  using Words = std::array<uint64_t, kPoints / 64>;

  SampleSet() = default;
  explicit SampleSet(const Words& words) : words_(words) {}

  void insert(size_t point) { words_[point / 64] |= uint64_t{1} << point % 64; }
  bool empty() const { return (words_[0] | words_[1] | words_[2] | words_[3]) == 0; }
  /// The x86-64 baseline has no instruction for std::popcount, which would be a call for each word.
  /// Here the words share the last steps of the usual sum in parallel.
  size_t size() const {
    uint64_t bytes = 0;
    for (const uint64_t word : words_) {
      const uint64_t pairs = word - (word >> 1 & 0x5555555555555555);
      const uint64_t nibbles = (pairs & 0x3333333333333333) + (pairs >> 2 & 0x3333333333333333);
      bytes += (nibbles + (nibbles >> 4)) & 0x0f0f0f0f0f0f0f0f;
    }
    const uint64_t byte_pairs = (bytes + (bytes >> 8)) & 0x00ff00ff00ff00ff;
    return byte_pairs * 0x0001000100010001 >> 48;
  }
  /// The points that are `distance` before one of this set.
  SampleSet moved_down(size_t distance) const {
    assert(distance > 0 && distance < 64);
    return generate([&](size_t i) {
      const uint64_t next = i + 1 < words_.size() ? words_[i + 1] : 0;
      return words_[i] >> distance | next << (64 - distance);
    });
  }

  SampleSet operator~() const {
    return generate([&](size_t i) { return ~words_[i]; });
  }
  SampleSet operator&(const SampleSet& other) const {
    return generate([&](size_t i) { return words_[i] & other.words_[i]; });
  }
  SampleSet operator|(const SampleSet& other) const {
    return generate([&](size_t i) { return words_[i] | other.words_[i]; });
  }
  SampleSet operator^(const SampleSet& other) const {
    return generate([&](size_t i) { return words_[i] ^ other.words_[i]; });
  }
  bool operator==(const SampleSet& other) const { return (*this ^ other).empty(); }

  template <class State>
  friend State AbslHashValue(State state, const SampleSet& set) {
    return State::combine(std::move(state), set.words_);
  }

 private:
  template <class WordAt>
  static SampleSet generate(const WordAt& word_at) {
    return SampleSet({word_at(0), word_at(1), word_at(2), word_at(3)});
  }

  Words words_{};
};

}  // namespace rulesmith::ext
