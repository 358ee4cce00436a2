#include "solver/rewriter/engine/term_order.h"

#include <algorithm>
#include <tuple>

#include "solver/term/traversal.h"

namespace rulesmith {

uint64_t TermOrder::weight(TermId term) {
  constexpr uint64_t kHeaviest = uint64_t{1} << 62;
  return fold(terms_, term, weights_, [](TermId /*subterm*/, std::span<const uint64_t> arguments) {
    uint64_t sum = 1;
    for (const uint64_t argument : arguments) sum = std::min(sum + argument, uint64_t{kHeaviest});
    return sum;
  });
}

bool TermOrder::less(TermId a, TermId b) {
  const auto rank = [&](TermId term) {
    return std::tuple(weight(term), terms_.op(term), terms_.arguments(term).size());
  };
  while (a != b) {
    if (rank(a) != rank(b)) return rank(a) < rank(b);
    // The index of a constant depends on what its store has seen, and its hash does not.
    if (terms_.is_constant(a)) return terms_.hash(a) < terms_.hash(b);
    if (terms_.head(a) != terms_.head(b)) return terms_.head(a).indices < terms_.head(b).indices;
    // The first arguments that differ decide.
    const auto [left, right] = std::ranges::mismatch(terms_.arguments(a), terms_.arguments(b));
    a = *left;
    b = *right;
  }
  return false;
}

}  // namespace rulesmith
