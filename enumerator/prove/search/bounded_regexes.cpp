#include "enumerator/prove/search/bounded_regexes.h"

#include <array>
#include <deque>
#include <span>
#include <unordered_set>
#include <utility>
#include <vector>

#include "solver/eval/regex_matching.h"
#include "solver/term/hash.h"

// The derivative of an expression by a character accepts what may follow that character
// (Brzozowski, 1964). Two expressions have the same language if no word leads to a pair of
// derivatives of which only one accepts the empty word. The pairs are explored breadth first.

namespace rulesmith {
namespace {

/// The number of nodes of the expression as a tree, or some number above `most` if it has more.
size_t count_nodes(const Regex& regex, size_t most) {
  size_t count = 0;
  std::vector<const Regex*> stack{&regex};
  while (!stack.empty() && count <= most) {
    ++count;
    const Regex* next = stack.back();
    stack.pop_back();
    for (const Regex& child : next->children()) stack.push_back(&child);
  }
  return count;
}

/// The most nodes that a derivative of `regex` may have before it counts as exploding.
size_t largest_derivative_of(const Regex& regex) {
  constexpr size_t kLargestCounted = 100'000;
  return 200 + 8 * count_nodes(regex, kLargestCounted);
}

/// The word that leads to the pair with this `number`. Pairs are numbered as they join the queue,
/// and each of the `expanded` ones has added a pair for each character of `alphabet`.
String word_to(size_t number, std::span<const size_t> expanded, const String& alphabet) {
  String word;
  while (number > 0) {
    word += alphabet[(number - 1) % alphabet.size()];
    number = expanded[(number - 1) / alphabet.size()];
  }
  return {word.rbegin(), word.rend()};
}

}  // namespace

BoundedAnswer try_same_language(const Regex& a, const Regex& b, uint64_t most_nodes) {
  using Pair = std::pair<Regex, Regex>;
  const size_t largest = largest_derivative_of(a) + largest_derivative_of(b);
  // One character stands for each range of characters that the expressions do not tell apart.
  const String alphabet = boundaries_of(std::array{a, b});
  const auto hash = [](const Pair& pair) { return mix(pair.first.hash(), pair.second.hash()); };
  std::unordered_set<Pair, decltype(hash)> seen;
  uint64_t total = 0;
  std::vector<size_t> expanded;

  std::deque<Pair> open{{a, b}};
  for (size_t number = 0; !open.empty(); open.pop_front(), ++number) {
    const auto& [left, right] = open.front();
    if (left.accepts_empty() != right.accepts_empty())
      return {false, total, word_to(number, expanded, alphabet)};
    if (left == right) continue;
    const bool is_new = seen.insert(open.front()).second;
    if (!is_new) continue;

    const size_t nodes = count_nodes(left, largest) + count_nodes(right, largest);
    total += nodes;
    if (nodes > largest || total > most_nodes) return {std::nullopt, total};
    expanded.push_back(number);
    for (const char32_t next : alphabet)
      open.emplace_back(derivative(left, next), derivative(right, next));
  }
  return {true, total};
}

BoundedAnswer try_accepts(Regex regex, std::u32string_view text) {
  const size_t largest = largest_derivative_of(regex);
  uint64_t total = 0;
  // An expression without children cannot explode, so `accepts` does the rest.
  while (!text.empty() && !regex.children().empty()) {
    const size_t nodes = count_nodes(regex, largest);
    total += nodes;
    if (nodes > largest) return {std::nullopt, total};
    regex = derivative(regex, text.front());
    text.remove_prefix(1);
  }
  return {accepts(regex, text), total};
}

}  // namespace rulesmith
