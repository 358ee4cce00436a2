#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/sat/meter.h"
#include "solver/term/regex.h"

namespace rulesmith {

struct RegexHash {
  size_t operator()(const Regex& regex) const { return regex.hash(); }
};

/// The deterministic automaton whose states are the Brzozowski derivatives of a regular expression.
/// States and edges are built on demand. Its alphabet is a list of *ranges*: intervals of
/// characters that the expression does not tell apart.
class Automaton {
 public:
  using State = uint32_t;
  static constexpr State kStart = 0;

  /// The lengths of the accepted words, which are an ultimately periodic set. The last `period`
  /// entries of `accepted` repeat for ever. A period of zero means that the search gave up, and
  /// then every length beyond `accepted` is allowed.
  struct Lengths {
    bool allows(size_t length) const;

    std::vector<bool> accepted;
    size_t period = 0;
  };

  Automaton(const Regex& language, Meter& meter);

  /// How many states have been built so far.
  size_t state_count() const { return states_.size(); }
  size_t range_count() const { return range_starts_.size(); }
  size_t range_of(char32_t character) const;
  /// The first and the last character of a range.
  char32_t first(size_t range) const { return range_starts_[range]; }
  char32_t last(size_t range) const {
    return range + 1 < range_starts_.size() ? range_starts_[range + 1] - 1 : kMaxCodePoint;
  }

  State next(State state, size_t range);
  bool accepts(State state) const { return states_[state].accepts_empty(); }
  /// False if `state` is the empty language, true if it is the language of all words, and otherwise
  /// nothing. The test is syntactic, so it may miss either case.
  std::optional<bool> constant_answer(State state) const;

  const Lengths& lengths();
  /// For each range, false if no accepted word has a character of that range. It is true for every
  /// range if the automaton is too large to explore.
  std::vector<bool> used_ranges();

 private:
  static constexpr size_t kMostStates = 5000;

  State state_of(const Regex& regex);

  Meter& meter_;
  String range_starts_;
  std::vector<Regex> states_;
  absl::flat_hash_map<Regex, State, RegexHash> numbers_;
  std::vector<State> edges_;  // By state and range.
  std::optional<Lengths> lengths_;
};

}  // namespace rulesmith
