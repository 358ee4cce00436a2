#include "solver/theory/strings/automaton.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <utility>

#include "solver/eval/regex_matching.h"

namespace rulesmith {
namespace {

/// The target of an edge that has not been computed.
constexpr Automaton::State kUnknown = UINT32_MAX;

}  // namespace

bool Automaton::Lengths::allows(size_t length) const {
  if (length < accepted.size()) return accepted[length];
  const size_t start = accepted.size() - period;
  return period == 0 || accepted[start + (length - start) % period];
}

Automaton::Automaton(const Regex& language, Meter& meter)
    : meter_(meter), range_starts_(boundaries_of({&language, 1})) {
  state_of(language);
}

size_t Automaton::range_of(char32_t character) const {
  return static_cast<size_t>(std::ranges::upper_bound(range_starts_, character) -
                             range_starts_.begin()) -
         1;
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
  constexpr uint64_t kStepsPerDerivative = 20;
  assert(state < states_.size() && range < range_count());
  const size_t edge = state * range_count() + range;
  meter_.tick(edges_[edge] == kUnknown ? kStepsPerDerivative : 1);
  if (edges_[edge] == kUnknown) {
    const State target = state_of(derivative(states_[state], range_starts_[range]));
    edges_[edge] = target;
  }
  return edges_[edge];
}

std::optional<bool> Automaton::constant_answer(State state) const {
  if (states_[state].kind() == Regex::Kind::None) return false;
  return states_[state] == Regex::all() ? std::optional(true) : std::nullopt;
}

/// A *layer* is the set of states that the words of one length reach. Each layer determines the
/// next, so the lengths are periodic from the first layer that repeats.
const Automaton::Lengths& Automaton::lengths() {
  constexpr size_t kLongest = 2000;
  if (lengths_) return *lengths_;
  Lengths found;
  absl::flat_hash_map<std::vector<State>, size_t> seen;
  std::vector<State> layer{kStart};
  while (states_.size() < kMostStates && seen.size() < kLongest) {
    const auto [earlier, is_new] = seen.try_emplace(layer, seen.size());
    if (!is_new) {
      found.period = found.accepted.size() - earlier->second;
      break;
    }
    found.accepted.push_back(
        std::ranges::any_of(layer, [&](State state) { return accepts(state); }));
    const std::vector<State> previous = std::exchange(layer, {});
    for (const State state : previous) {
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

  // Finding a period has built every state and edge. A state is live if it can reach an accepting
  // state, and a range is used if it leads to a live state. Both are computed as a fixed point.
  std::vector<bool> is_live(states_.size());
  bool grew = true;
  while (grew) {
    grew = false;
    for (auto state = static_cast<State>(states_.size()); state-- > 0;) {
      bool live = accepts(state);
      for (size_t range = 0; range < range_count(); ++range) {
        if (!is_live[next(state, range)]) continue;
        used[range] = true;
        live = true;
      }
      grew |= live && !is_live[state];
      is_live[state] = live;
    }
  }
  return used;
}

}  // namespace rulesmith
