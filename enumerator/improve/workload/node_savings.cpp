#include "enumerator/improve/workload/node_savings.h"

#include <algorithm>
#include <cassert>

#include <absl/container/inlined_vector.h>

#include "solver/term/traversal.h"

namespace rulesmith::improve {

NodeSavings::NodeSavings(const TermStore& terms, Terms roots, Counted counted)
    : terms_(terms), counted_(counted), uses_(terms.size()) {
  for_each_subterm(terms, roots, [&](TermId term) {
    nodes_.push_back(term);
    for (const TermId argument : terms.arguments(term)) ++uses_[index(argument)];
  });
  for (const TermId root : roots) ++uses_[index(root)];
}

int64_t NodeSavings::size() const {
  return std::ranges::count_if(nodes_, [&](TermId node) { return counts(node); });
}

int64_t NodeSavings::saved_by(std::span<const Replacement> replacements) {
  uses_.resize(terms_.size());
  int64_t growth = 0;
  // Parents come first, so that a term has not been replaced yet when a parent releases it.
  for (size_t remaining = replacements.size(); remaining > 0; --remaining) {
    const auto [term, by] = replacements[remaining - 1];
    assert(index(term) < uses_.size() && index(by) < uses_.size());
    const int64_t uses = uses_[index(term)];
    growth += add_uses(by, uses);
    // If `by` contains `term`, the line above has added a use of `term`, which remains.
    growth += add_uses(term, -uses);
  }

  for (const auto& [term, count] : trail_) uses_[index(term)] -= count;
  trail_.clear();
  return -growth;
}

int64_t NodeSavings::add_uses(TermId term, int64_t count) {
  int64_t growth = 0;
  absl::InlinedVector<std::pair<TermId, int64_t>, 16> pending{{term, count}};
  while (!pending.empty()) {
    const auto [node, added] = pending.back();
    pending.pop_back();
    trail_.emplace_back(node, added);

    int64_t& uses = uses_[index(node)];
    const bool was_used = uses > 0;
    uses += added;
    if (was_used == (uses > 0)) continue;

    const int64_t step = was_used ? -1 : 1;
    if (counts(node)) growth += step;
    for (const TermId argument : terms_.arguments(node)) pending.emplace_back(argument, step);
  }
  return growth;
}

}  // namespace rulesmith::improve
