#include "solver/theory/strings/automaton.h"

#include <algorithm>

#include "solver/eval/regex_matching.h"

namespace rulesmith {
namespace {

constexpr Automaton::State kUnknown = UINT32_MAX;

}  // namespace

bool Automaton::Lengths::allows(size_t length) const {
  if (length < accepted.size()) return accepted[length];
  const size_t start = accepted.size() - period;
  return period == 0 || accepted[start + (length - start) % period];
}

Automaton::Automaton(const Regex& language, Meter& meter)
    : meter_(meter), firsts_(boundaries_of({&language, 1})) {
  state_of(language);
}

size_t Automaton::range_of(char32_t character) const {
  return static_cast<size_t>(std::ranges::upper_bound(firsts_, character) - firsts_.begin()) - 1;
}

Automaton::State Automaton::state_of(const Regex& regex) {
  const auto [found, is_new] = numbers_.try_emplace(regex, states_.size());
  if (is_new) {
    states_.push_back(regex);
    edges_.resize(edges_.size() + range_count(), kUnknown);
  }
  return found->second;
}

Automaton::State Automaton::next(State state, size_t range) {
  const size_t edge = state * range_count() + range;
  meter_.tick(edges_[edge] == kUnknown ? 20 : 1);
  if (edges_[edge] == kUnknown) {
    const State target = state_of(derivative(states_[state], firsts_[range]));
    edges_[edge] = target;
  }
  return edges_[edge];
}

std::optional<bool> Automaton::verdict(State state) const {
  if (states_[state].kind() == Regex::Kind::None) return false;
  return states_[state] == Regex::all() ? std::optional(true) : std::nullopt;
}

/// The sets of states at each distance from the start must come round again.
const Automaton::Lengths& Automaton::lengths() {
  constexpr size_t kLongest = 2000;
  if (lengths_) return *lengths_;
  Lengths found;
  absl::flat_hash_map<std::vector<State>, size_t> seen;
  for (std::vector<State> layer{kStart}; states_.size() < kMostStates && seen.size() < kLongest;) {
    if (const auto [earlier, is_new] = seen.try_emplace(layer, seen.size()); !is_new) {
      found.period = found.accepted.size() - earlier->second;
      break;
    }
    found.accepted.push_back(
        std::ranges::any_of(layer, [&](State state) { return accepts(state); }));
    for (const State state : std::exchange(layer, {})) {
      for (size_t range = 0; range < range_count(); ++range) layer.push_back(next(state, range));
    }
    std::ranges::sort(layer);
    layer.erase(std::unique(layer.begin(), layer.end()), layer.end());
  }
  return lengths_.emplace(std::move(found));
}

std::vector<bool> Automaton::used_ranges() {
  std::vector<bool> used(range_count(), lengths().period == 0);
  if (lengths().period == 0) return used;
  // With a period, every state and edge is there.
  std::vector<bool> is_live(states_.size());
  for (bool grew = true; std::exchange(grew, false);) {
    for (auto state = static_cast<State>(states_.size()); state-- > 0;) {
      bool live = accepts(state);
      for (size_t range = 0; range < range_count(); ++range) {
        if (is_live[next(state, range)]) live = used[range] = true;
      }
      grew |= live && !is_live[state];
      is_live[state] = live;
    }
  }
  return used;
}

}  // namespace rulesmith
