#include "solver/theory/strings/automaton.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

#include <absl/container/flat_hash_set.h>

#include "solver/eval/regex_matching.h"

namespace rulesmith {
namespace {

/// Appends the partial derivatives of `regex` by `first`, each followed by `tail`. Their union is
/// the derivative.
void add_partial_derivatives(const Regex& regex, char32_t first, const Regex& tail,
                             std::vector<Regex>& found) {
  const Regex* rest = &regex;
  while (rest->kind() == Regex::Kind::Concat) {
    const std::span<const Regex> parts = rest->children();
    add_partial_derivatives(parts[0], first, Regex::concat(parts[1], tail), found);
    if (!parts[0].accepts_empty()) return;
    rest = &parts[1];
  }

  if (rest->kind() == Regex::Kind::Union) {
    for (const Regex& option : rest->children())
      add_partial_derivatives(option, first, tail, found);
  } else if (rest->kind() == Regex::Kind::Loop) {
    const Regex& body = rest->children()[0];
    const uint32_t low = rest->low() == 0 ? 0 : rest->low() - 1;
    const uint32_t high = rest->high() == Regex::kUnbounded ? rest->high() : rest->high() - 1;
    add_partial_derivatives(body, first, Regex::concat(Regex::loop(body, low, high), tail), found);
  } else if (const Regex derived = derivative(*rest, first); derived.kind() != Regex::Kind::None) {
    found.push_back(Regex::concat(derived, tail));
  }
}

}  // namespace

bool Automaton::Lengths::allows(size_t length) const {
  if (length < accepted.size()) return accepted[length];
  const size_t start = accepted.size() - period;
  return period == 0 || accepted[start + (length - start) % period];
}

Automaton::Automaton(const Regex& language, Meter& meter, Kind kind)
    : meter_(meter), kind_(kind), range_starts_(boundaries_of({&language, 1})) {
  conjunct_of(Regex::none());
  Intersection start;
  add_conjuncts(language, start);
  state_of(std::move(start));
}

/// The nondeterministic kind is the last resort, and its conjuncts are fewer and smaller.
bool Automaton::is_too_large() const {
  constexpr size_t kMostWork = 200000;
  const size_t most_states = kind_ == Kind::Deterministic ? 5000 : 20000;
  return states_.size() >= most_states || work_ >= kMostWork;
}

size_t Automaton::range_of(char32_t character) const {
  return static_cast<size_t>(std::ranges::upper_bound(range_starts_, character) -
                             range_starts_.begin()) -
         1;
}

Automaton::Conjunct Automaton::conjunct_of(const Regex& regex) {
  const auto [found, is_new] = conjunct_numbers_.try_emplace(regex, conjuncts_.size());
  if (is_new) {
    conjuncts_.push_back(regex);
    derivatives_.resize(derivatives_.size() + range_count());
  }
  return found->second;
}

/// Splits `regex` at intersections, and at complements of unions.
void Automaton::add_conjuncts(const Regex& regex, Intersection& intersection) {
  const std::span<const Regex> children = regex.children();
  if (regex.kind() == Regex::Kind::Inter) {
    for (const Regex& child : children) add_conjuncts(child, intersection);
  } else if (regex.kind() == Regex::Kind::Complement && children[0].kind() == Regex::Kind::Union) {
    for (const Regex& option : children[0].children())
      add_conjuncts(Regex::complement(option), intersection);
  } else if (regex != Regex::all()) {
    intersection.push_back(conjunct_of(regex));
  }
}

Automaton::State Automaton::state_of(Intersection intersection) {
  std::ranges::sort(intersection);
  intersection.erase(std::unique(intersection.begin(), intersection.end()), intersection.end());
  if (!intersection.empty() && intersection.front() == kNothing) intersection.resize(1);
  const auto [found, is_new] = state_numbers_.try_emplace(intersection, states_.size());
  if (is_new) {
    states_.push_back(std::move(intersection));
    edges_.resize(edges_.size() + range_count());
  }
  return found->second;
}

/// The derivative of a conjunct. The reference holds until the next conjunct is added.
const Automaton::Alternatives& Automaton::derive(Conjunct conjunct, size_t range) {
  constexpr uint64_t kStepsPerDerivative = 20;
  const size_t place = conjunct * range_count() + range;
  if (!derivatives_[place].empty()) return derivatives_[place];

  std::vector<Regex> options;
  if (kind_ == Kind::Deterministic) {
    options.push_back(derivative(conjuncts_[conjunct], first(range)));
  } else {
    add_partial_derivatives(conjuncts_[conjunct], first(range), Regex::word({}), options);
    if (std::ranges::count(options, Regex::all()) > 0) options = {Regex::all()};
    if (options.empty()) options = {Regex::none()};
  }
  const Regex& regex = conjuncts_[conjunct];
  const size_t work = regex.kind() == Regex::Kind::Union ? regex.children().size() : options.size();
  work_ += work;
  meter_.tick(kStepsPerDerivative + work);
  Alternatives alternatives(options.size());
  for (size_t i = 0; i < options.size(); ++i) add_conjuncts(options[i], alternatives[i]);
  derivatives_[place] = std::move(alternatives);
  return derivatives_[place];
}

/// There is a target for each choice of one alternative for every conjunct. Where that would be too
/// many, a conjunct takes a deterministic step.
Automaton::States Automaton::find_targets(State state, size_t range) {
  constexpr size_t kMostTargets = 64;
  Alternatives choices(1);
  for (const Conjunct conjunct : states_[state]) {
    const Alternatives* alternatives = &derive(conjunct, range);
    Alternatives whole(1);
    if (choices.size() * alternatives->size() > kMostTargets) {
      add_conjuncts(derivative(conjuncts_[conjunct], first(range)), whole.front());
      alternatives = &whole;
    }

    const size_t count = choices.size();
    choices.resize(count * alternatives->size());
    for (size_t i = choices.size(); i-- > 0;) {
      if (i >= count) choices[i] = choices[i % count];
      const Intersection& added = (*alternatives)[i / count];
      choices[i].insert(choices[i].end(), added.begin(), added.end());
    }
  }

  States targets;
  for (Intersection& choice : choices) {
    meter_.tick(choice.size() / 4);
    targets.push_back(state_of(std::move(choice)));
  }
  return targets;
}

Automaton::States Automaton::next(State state, size_t range) {
  assert(state < states_.size() && range < range_count());
  const size_t edge = state * range_count() + range;
  if (edges_[edge].empty()) {
    States targets = find_targets(state, range);
    edges_[edge] = std::move(targets);
  }
  meter_.tick(edges_[edge].size());
  return edges_[edge];
}

bool Automaton::accepts(State state) const {
  return std::ranges::all_of(states_[state],
                             [&](Conjunct each) { return conjuncts_[each].accepts_empty(); });
}

std::optional<bool> Automaton::constant_answer(State state) const {
  if (states_[state].empty()) return true;
  return states_[state].front() == kNothing ? std::optional(false) : std::nullopt;
}

/// A lower bound on the length of the words of `regex`, read off its syntax.
size_t Automaton::least_length(const Regex& regex) {
  constexpr size_t kLargest = size_t{1} << 20;
  // The tails of a chain are entered from the last, so that the recursion stays shallow.
  std::vector<const Regex*> open;
  for (const Regex* rest = &regex; !least_lengths_.contains(*rest); rest = &rest->children()[1]) {
    open.push_back(rest);
    if (rest->kind() != Regex::Kind::Concat) break;
  }

  for (; !open.empty(); open.pop_back()) {
    const Regex& whole = *open.back();
    absl::InlinedVector<size_t, 2> parts;
    for (const Regex& child : whole.children()) parts.push_back(least_length(child));
    size_t length = 0;
    switch (whole.kind()) {
      case Regex::Kind::None: length = kLargest; break;
      case Regex::Kind::Word: length = whole.text().size(); break;
      case Regex::Kind::Range: length = 1; break;
      case Regex::Kind::Concat: length = parts[0] + parts[1]; break;
      case Regex::Kind::Union: length = std::ranges::min(parts); break;
      case Regex::Kind::Inter: length = std::ranges::max(parts); break;
      case Regex::Kind::Complement: length = whole.accepts_empty() ? 0 : 1; break;
      case Regex::Kind::Loop: length = parts[0] * whole.low(); break;
    }
    least_lengths_.emplace(whole, std::min(length, kLargest));
  }
  return least_lengths_.at(regex);
}

size_t Automaton::least_length(State state) {
  size_t length = 0;
  for (const Conjunct each : states_[state])
    length = std::max(length, least_length(conjuncts_[each]));
  return length;
}

/// A *layer* is the set of states that the words of one length reach. Each layer determines the
/// next, so the lengths are periodic from the first layer that repeats.
const Automaton::Lengths& Automaton::lengths() {
  constexpr size_t kLongest = 2000;
  if (lengths_) return *lengths_;
  Lengths found;
  absl::flat_hash_map<std::vector<State>, size_t> seen;
  std::vector<State> layer{kStart};
  while (!is_too_large() && seen.size() < kLongest) {
    const auto [earlier, is_new] = seen.try_emplace(layer, seen.size());
    if (!is_new) {
      found.period = found.accepted.size() - earlier->second;
      break;
    }
    found.accepted.push_back(
        std::ranges::any_of(layer, [&](State state) { return accepts(state); }));
    absl::flat_hash_set<State> reached;
    for (const State state : layer) {
      for (size_t range = 0; range < range_count(); ++range) {
        for (const State target : next(state, range)) reached.insert(target);
      }
    }
    layer.assign(reached.begin(), reached.end());
    std::ranges::sort(layer);
  }
  if (found.period == 0)
    found.accepted.resize(std::max(found.accepted.size(), least_length(kStart)));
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
        if (std::ranges::none_of(next(state, range), [&](State to) { return is_live[to]; }))
          continue;
        used[range] = true;
        live = true;
      }
      grew |= live && !is_live[state];
      is_live[state] = live;
    }
  }
  return used;
}

/// A depth-first search, which enters each state at most once at each position.
std::optional<std::vector<size_t>> Automaton::find_word(
    const std::vector<std::optional<char32_t>>& pattern) {
  std::vector<size_t> narrowest_first(range_count());
  std::iota(narrowest_first.rbegin(), narrowest_first.rend(), 0);
  std::ranges::stable_sort(narrowest_first, {},
                           [&](size_t range) { return last(range) - first(range); });

  // `state` is reached after `length` characters, of which the last is in `range`.
  struct Visit {
    State state;
    size_t length;
    size_t range;
  };
  std::vector<size_t> word(pattern.size());
  absl::flat_hash_set<std::pair<State, size_t>> seen;
  std::vector<Visit> stack{{kStart, 0, 0}};
  while (!stack.empty()) {
    const Visit visit = stack.back();
    stack.pop_back();
    const bool is_new = seen.emplace(visit.state, visit.length).second;
    if (!is_new || visit.length + least_length(visit.state) > pattern.size()) continue;
    if (visit.length > 0) word[visit.length - 1] = visit.range;
    if (visit.length == pattern.size()) {
      if (accepts(visit.state)) return word;
      continue;
    }

    const auto follow = [&](size_t range) {
      for (const State target : next(visit.state, range)) {
        if (constant_answer(target) != false) stack.push_back({target, visit.length + 1, range});
      }
    };
    if (const std::optional<char32_t> character = pattern[visit.length]) {
      follow(range_of(*character));
    } else {
      std::ranges::for_each(narrowest_first, follow);
    }
  }
  return std::nullopt;
}

}  // namespace rulesmith
