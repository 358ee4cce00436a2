#pragma once

#include <span>
#include <type_traits>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>

#include "solver/term/term_store.h"

// Walks over the subterms of a term. Real inputs nest thousands deep, so these keep their own stack
// and do not recurse. Each visits a shared subterm only once.

namespace rulesmith {

/// Calls `visit` on the subterms of `root` for which `done` is false, arguments first and from the
/// left. After `visit(term)`, `done(term)` must be true. The walk does not enter a term that is
/// done.
template <class Done, class Visit>
void walk_up(const TermStore& terms, TermId root, const Done& done, const Visit& visit) {
  absl::InlinedVector<TermId, 32> stack{root};
  while (!stack.empty()) {
    const TermId term = stack.back();
    if (!done(term)) {
      const size_t height = stack.size();
      const Terms arguments = terms.arguments(term);
      for (size_t i = arguments.size(); i > 0; --i) {
        if (!done(arguments[i - 1])) stack.push_back(arguments[i - 1]);
      }
      // If arguments were pushed, the term stays on the stack and comes up again after them.
      if (stack.size() > height) continue;
      visit(term);
    }
    stack.pop_back();
  }
}

/// Calls `visit` once on each distinct subterm of `roots`, arguments first and from the left.
template <class Visit>
void for_each_subterm(const TermStore& terms, Terms roots, const Visit& visit) {
  absl::flat_hash_set<TermId> seen;
  for (const TermId root : roots) {
    walk_up(
        terms, root, [&](TermId term) { return seen.contains(term); },
        [&](TermId term) {
          seen.insert(term);
          visit(term);
        });
  }
}

template <class Visit>
void for_each_subterm(const TermStore& terms, TermId root, const Visit& visit) {
  for_each_subterm(terms, Terms(&root, 1), visit);
}

/// Whether `is_wanted` holds for some subterm of `roots`.
template <class Predicate>
bool any_subterm(const TermStore& terms, Terms roots, const Predicate& is_wanted) {
  bool is_found = false;
  for_each_subterm(terms, roots, [&](TermId term) { is_found = is_found || is_wanted(term); });
  return is_found;
}

/// Computes `combine(term, results of its arguments)` for each subterm, and returns the result for
/// `root`. The map `results` receives every result. A term that it holds already is not entered, so
/// the caller can fix the results of some terms in advance.
template <class Map, class Combine>
auto fold(const TermStore& terms, TermId root, Map& results, const Combine& combine) {
  using Result = std::remove_cvref_t<decltype(results.at(root))>;
  absl::InlinedVector<Result, 4> inputs;
  walk_up(
      terms, root, [&](TermId term) { return results.contains(term); },
      [&](TermId term) {
        inputs.clear();
        for (const TermId argument : terms.arguments(term)) inputs.push_back(results.at(argument));
        Result result = combine(term, std::span<const Result>(inputs));
        results.emplace(term, std::move(result));
      });
  return results.at(root);
}

}  // namespace rulesmith
