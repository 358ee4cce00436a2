#pragma once

#include <optional>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/sat/meter.h"
#include "solver/term/regex.h"

namespace rulesmith {

struct RegexHash {
  size_t operator()(const Regex& regex) const { return regex.hash(); }
};

/// The deterministic automaton whose states are the derivatives of an expression. It is built as
/// far as it is asked about. It reads *ranges*: the intervals of characters that it does not tell
/// apart.
class Automaton {
 public:
  using State = uint32_t;
  static constexpr State kStart = 0;

  /// The lengths of the accepted words. They repeat with `period` from `accepted.size() - period`
  /// on. A period of zero says nothing of the lengths beyond.
  struct Lengths {
    bool allows(size_t length) const;

    std::vector<bool> accepted;
    size_t period = 0;
  };

  Automaton(const Regex& language, Meter& meter);

  size_t range_count() const { return firsts_.size(); }
  size_t range_of(char32_t character) const;
  char32_t first(size_t range) const { return firsts_[range]; }
  char32_t last(size_t range) const {
    return range + 1 < firsts_.size() ? firsts_[range + 1] - 1 : kMaxCodePoint;
  }

  State next(State state, size_t range);
  bool accepts(State state) const { return states_[state].accepts_empty(); }
  /// Whether the state plainly accepts nothing, or everything.
  std::optional<bool> verdict(State state) const;

  const Lengths& lengths();
  /// For each range, whether some accepted word may have one of its characters.
  std::vector<bool> used_ranges();

 private:
  static constexpr size_t kMostStates = 5000;

  State state_of(const Regex& regex);

  Meter& meter_;
  String firsts_;
  std::vector<Regex> states_;
  absl::flat_hash_map<Regex, State, RegexHash> numbers_;
  std::vector<State> edges_;  // By state and range.
  std::optional<Lengths> lengths_;
};

}  // namespace rulesmith
