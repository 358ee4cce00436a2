#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>

#include "solver/sat/meter.h"
#include "solver/term/regex.h"

namespace rulesmith {

struct RegexHash {
  size_t operator()(const Regex& regex) const { return regex.hash(); }
};

/// The automaton whose states are the derivatives of a regular expression. States and edges are
/// built on demand. Its alphabet is a list of *ranges*: intervals of characters that the expression
/// does not tell apart.
///
/// A state is an intersection of expressions, its *conjuncts*. An intersection has far more states
/// than conjuncts, so derivatives are taken of conjuncts only, and states are lists of numbers.
class Automaton {
 public:
  using State = uint32_t;
  using States = absl::InlinedVector<State, 2>;
  static constexpr State kStart = 0;

  /// Either kind can be exponentially larger than the other. To find an 'a' n places from the end
  /// takes 2^n deterministic states, while an intersection multiplies nondeterministic choices.
  enum class Kind : uint8_t {
    /// By the derivatives of Brzozowski (1964).
    Deterministic,
    /// By the partial derivatives of Antimirov (1996), except below a complement.
    Nondeterministic,
  };

  /// The lengths of the accepted words, which are an ultimately periodic set. The last `period`
  /// entries of `accepted` repeat for ever. A period of zero means that the search gave up, and
  /// then every length beyond `accepted` is allowed.
  struct Lengths {
    bool allows(size_t length) const;

    std::vector<bool> accepted;
    size_t period = 0;
  };

  Automaton(const Regex& language, Meter& meter, Kind kind = Kind::Deterministic);

  /// How many states have been built so far. Each can be reached from the start.
  size_t state_count() const { return states_.size(); }
  /// Whether so much has been built that `lengths` explores no further.
  bool is_too_large() const;
  size_t range_count() const { return range_starts_.size(); }
  size_t range_of(char32_t character) const;
  /// The first and the last character of a range.
  char32_t first(size_t range) const { return range_starts_[range]; }
  char32_t last(size_t range) const {
    return range + 1 < range_starts_.size() ? range_starts_[range + 1] - 1 : kMaxCodePoint;
  }

  /// The states that a character of `range` leads to. There is at least one, and in a deterministic
  /// automaton exactly one.
  States next(State state, size_t range);
  bool accepts(State state) const;
  /// False if `state` is the empty language, true if it is the language of all words, and otherwise
  /// nothing. The test is syntactic, so it may miss either case.
  std::optional<bool> constant_answer(State state) const;

  const Lengths& lengths();
  /// For each range, false if no accepted word has a character of that range. It is true for every
  /// range if the automaton is too large to explore.
  std::vector<bool> used_ranges();
  /// The ranges of the characters of some accepted word that agrees with `pattern`, which has an
  /// entry for each position. Wide ranges are preferred. Nothing if there is no such word.
  std::optional<std::vector<size_t>> find_word(const std::vector<std::optional<char32_t>>& pattern);

 private:
  using Conjunct = uint32_t;
  /// Sorted and free of repeats once it names a state.
  using Intersection = absl::InlinedVector<Conjunct, 4>;
  using Alternatives = absl::InlinedVector<Intersection, 1>;
  /// The number of the empty language.
  static constexpr Conjunct kNothing = 0;

  Conjunct conjunct_of(const Regex& regex);
  void add_conjuncts(const Regex& regex, Intersection& intersection);
  State state_of(Intersection intersection);
  const Alternatives& derive(Conjunct conjunct, size_t range);
  States find_targets(State state, size_t range);
  size_t least_length(const Regex& regex);
  size_t least_length(State state);

  Meter& meter_;
  Kind kind_;
  String range_starts_;
  std::vector<Regex> conjuncts_;
  absl::flat_hash_map<Regex, Conjunct, RegexHash> conjunct_numbers_;
  std::vector<Alternatives> derivatives_;  // By conjunct and range. Empty until it is computed.
  std::vector<Intersection> states_;
  absl::flat_hash_map<Intersection, State> state_numbers_;
  std::vector<States> edges_;  // By state and range. Empty until it is computed.
  /// How many derivatives have been taken, where each option of a union counts as one.
  size_t work_ = 0;
  absl::flat_hash_map<Regex, size_t, RegexHash> least_lengths_;
  std::optional<Lengths> lengths_;
};

}  // namespace rulesmith
