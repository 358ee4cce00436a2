#include "enumerator/improve/candidate.h"

#include <algorithm>
#include <tuple>

#include <absl/container/flat_hash_set.h>

#include "enumerator/improve/shapes.h"
#include "enumerator/terms/grammar/grammar.h"

namespace rulesmith::improve {

std::vector<Priced> cheapest_among(const TermStore& terms, std::span<const Priced> equals) {
  constexpr size_t kMostKept = 64;
  std::vector<Priced> cheapest;
  absl::flat_hash_set<TermId> seen;
  for (const Priced& each : equals) {
    if (each.is_readable() && seen.insert(each.term).second) cheapest.push_back(each);
  }
  std::ranges::stable_sort(cheapest, {}, &Priced::cost);
  cheapest.resize(std::min(cheapest.size(), kMostKept));
  std::ranges::stable_sort(cheapest, {}, [&](const Priced& each) {
    return std::tuple(each.cost, size_of(terms, each.term));
  });
  return cheapest;
}

std::vector<Priced> replacements_for(const TermStore& terms, const Priced& lhs,
                                     std::span<const Priced> cheapest) {
  // A term whose first few replacements fail seldom has a good one.
  constexpr size_t kMostReplacements = 8;
  std::vector<Priced> replacements;
  for (const Priced& each : cheapest) {
    if (each.cost >= lhs.cost || replacements.size() == kMostReplacements) break;
    // Of a term without variables, a rewriter should make its value and nothing else.
    if (terms.is_ground(lhs.term) && !terms.is_constant(each.term)) continue;
    if (has_only_variables_of(terms, each.term, lhs.term)) replacements.push_back(each);
  }
  return replacements;
}

}  // namespace rulesmith::improve
