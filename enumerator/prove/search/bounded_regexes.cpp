#include "enumerator/prove/search/bounded_regexes.h"

#include <deque>
#include <unordered_set>

#include "solver/eval/regex_matching.h"
#include "solver/term/hash.h"

namespace rulesmith {
namespace {

/// The nodes of the expression as a tree, or some number above `most`.
size_t count_nodes(const Regex& regex, size_t most) {
  size_t count = 0;
  for (std::vector<const Regex*> stack{&regex}; !stack.empty() && count <= most; ++count) {
    const Regex* next = stack.back();
    stack.pop_back();
    for (const Regex& child : next->children()) stack.push_back(&child);
  }
  return count;
}

size_t largest_derivative_of(const Regex& regex) {
  constexpr size_t kLargestCounted = 100'000;
  return 200 + 8 * count_nodes(regex, kLargestCounted);
}

}  // namespace

BoundedAnswer try_same_language(const Regex& a, const Regex& b, uint64_t most_nodes) {
  using Pair = std::pair<Regex, Regex>;
  const size_t largest = largest_derivative_of(a) + largest_derivative_of(b);
  const String alphabet = boundaries_of(std::array{a, b});
  const auto hash = [](const Pair& pair) { return mix(pair.first.hash(), pair.second.hash()); };
  std::unordered_set<Pair, decltype(hash)> seen;
  uint64_t total = 0;
  for (std::deque<Pair> open{{a, b}}; !open.empty(); open.pop_front()) {
    const auto& [left, right] = open.front();
    if (left.accepts_empty() != right.accepts_empty()) return {false, total};
    if (left == right || !seen.insert(open.front()).second) continue;
    const size_t nodes = count_nodes(left, largest) + count_nodes(right, largest);
    total += nodes;
    if (nodes > largest || total > most_nodes) return {std::nullopt, total};
    for (const char32_t next : alphabet)
      open.emplace_back(derivative(left, next), derivative(right, next));
  }
  return {true, total};
}

BoundedAnswer try_accepts(Regex regex, std::u32string_view text) {
  const size_t largest = largest_derivative_of(regex);
  uint64_t total = 0;
  for (; !text.empty() && !regex.children().empty(); text.remove_prefix(1)) {
    const size_t nodes = count_nodes(regex, largest);
    total += nodes;
    if (nodes > largest) return {std::nullopt, total};
    regex = derivative(regex, text.front());
  }
  return {accepts(regex, text), total};
}

}  // namespace rulesmith
