#include "solver/eval/regex_matching.h"

#include <array>
#include <set>
#include <unordered_set>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>

#include "solver/term/hash.h"

// The rules for derivatives come from Brzozowski, "Derivatives of Regular Expressions", 1964. A
// word is accepted if the derivative by all of its characters accepts the empty word. Two
// expressions are equivalent if no word leads to a pair of derivatives of which only one accepts
// the empty word; there are finitely many such pairs, so a search over them ends.

namespace rulesmith {
namespace {

using Kind = Regex::Kind;

/// The character `first` may be matched by any part of the concatenation, up to and including the
/// first part that does not accept the empty word.
Regex derivative_of_chain(const Regex& chain, char32_t first) {
  absl::InlinedVector<Regex, 4> options;
  const Regex* rest = &chain;
  while (rest->kind() == Kind::Concat) {
    const Regex& head = rest->children()[0];
    options.push_back(Regex::concat(derivative(head, first), rest->children()[1]));
    if (!head.accepts_empty()) break;
    rest = &rest->children()[1];
  }
  if (rest->kind() != Kind::Concat) options.push_back(derivative(*rest, first));
  return options.size() == 1 ? options.front() : Regex::either(options);
}

Regex reversed_chain(const Regex& chain) {
  Regex result = Regex::word({});
  const Regex* rest = &chain;
  while (rest->kind() == Kind::Concat) {
    result = Regex::concat(reversed(rest->children()[0]), result);
    rest = &rest->children()[1];
  }
  return Regex::concat(reversed(*rest), result);
}

}  // namespace

Regex derivative(const Regex& regex, char32_t first) {
  const std::span<const Regex> children = regex.children();
  switch (regex.kind()) {
    case Kind::None: return regex;
    case Kind::Word:
      return regex.text().starts_with(first) ? Regex::word(regex.text().substr(1)) : Regex::none();
    case Kind::Range:
      return regex.low() <= first && first <= regex.high() ? Regex::word({}) : Regex::none();
    case Kind::Concat: return derivative_of_chain(regex, first);
    case Kind::Complement: return Regex::complement(derivative(children[0], first));
    case Kind::Loop: {
      const uint32_t low = regex.low() == 0 ? 0 : regex.low() - 1;
      const uint32_t high = regex.high() == Regex::kUnbounded ? regex.high() : regex.high() - 1;
      return Regex::concat(derivative(children[0], first), Regex::loop(children[0], low, high));
    }
    case Kind::Union:
    case Kind::Inter: break;
  }
  std::vector<Regex> derived;
  derived.reserve(children.size());
  for (const Regex& child : children) derived.push_back(derivative(child, first));
  return regex.kind() == Kind::Union ? Regex::either(derived) : Regex::both(derived);
}

Regex reversed(const Regex& regex) {
  if (regex.kind() == Kind::Concat) return reversed_chain(regex);
  std::vector<Regex> parts;
  for (const Regex& child : regex.children()) parts.push_back(reversed(child));
  switch (regex.kind()) {
    case Kind::Word: return Regex::word({regex.text().rbegin(), regex.text().rend()});
    case Kind::Union: return Regex::either(parts);
    case Kind::Inter: return Regex::both(parts);
    case Kind::Complement: return Regex::complement(parts[0]);
    case Kind::Loop: return Regex::loop(parts[0], regex.low(), regex.high());
    case Kind::None:
    case Kind::Range:
    case Kind::Concat: break;
  }
  return regex;
}

bool accepts(Regex regex, std::u32string_view text) {
  // Once a plain word is left, it is compared with the rest of the text in one step.
  while (!text.empty() && regex.kind() != Kind::Word) {
    if (regex.kind() == Kind::None) return false;
    regex = derivative(regex, text.front());
    text.remove_prefix(1);
  }
  return regex.kind() == Kind::Word ? regex.text() == text : regex.accepts_empty();
}

std::optional<size_t> shortest_match(Regex regex, std::u32string_view text, size_t min_length) {
  for (size_t length = 0; regex.kind() != Kind::None; ++length) {
    if (length >= min_length && regex.accepts_empty()) return length;
    if (length == text.size()) break;
    regex = derivative(regex, text[length]);
  }
  return std::nullopt;
}

String boundaries_of(std::span<const Regex> expressions) {
  std::set<char32_t> boundaries{0};
  absl::flat_hash_set<const Regex*> seen;  // Lists of children, which expressions may share.
  std::vector<std::span<const Regex>> open{expressions};
  while (!open.empty()) {
    const std::span<const Regex> siblings = open.back();
    open.pop_back();
    for (const Regex& regex : siblings) {
      if (regex.kind() == Kind::Range) boundaries.insert({regex.low(), regex.high() + 1});
      for (const char32_t character : regex.text()) boundaries.insert({character, character + 1});
      const std::span<const Regex> children = regex.children();
      if (children.empty()) continue;
      const bool is_new = seen.insert(children.data()).second;
      if (is_new) open.push_back(children);
    }
  }
  boundaries.erase(kMaxCodePoint + 1);
  return {boundaries.begin(), boundaries.end()};
}

bool same_language(const Regex& a, const Regex& b) {
  const String alphabet = boundaries_of(std::array{a, b});

  using Pair = std::pair<Regex, Regex>;
  const auto hash = [](const Pair& pair) { return mix(pair.first.hash(), pair.second.hash()); };
  std::unordered_set<Pair, decltype(hash)> seen;
  std::vector<Pair> open{{a, b}};
  while (!open.empty()) {
    const auto [left, right] = open.back();
    open.pop_back();
    if (left.accepts_empty() != right.accepts_empty()) return false;
    if (left == right) continue;
    const bool is_new = seen.emplace(left, right).second;
    if (!is_new) continue;
    for (const char32_t next : alphabet) {
      open.emplace_back(derivative(left, next), derivative(right, next));
    }
  }
  return true;
}

}  // namespace rulesmith
