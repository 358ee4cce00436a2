#include "enumerator/synthesis/specification.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <set>
#include <span>

#include <absl/container/flat_hash_map.h>

#include "enumerator/runtime/union_find.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Turns the constraints of a SyGuS problem into specifications. Functions that share a conjunct
// belong to one subproblem, which a union-find over the functions determines.

namespace rulesmith::synthesis {
namespace {

/// All functions of the problem, and each constraint as an implication from the assumptions.
Specification whole_specification(const SygusProblem& problem, TermStore& terms) {
  Specification whole;
  for (const SynthFunction& function : problem.functions) {
    if (function.call) whole.functions.push_back(*function.call);
  }
  for (TermId constraint : problem.constraints) {
    for (const TermId assumption : problem.assumptions) {
      constraint = terms.make(Op::Implies, {assumption, constraint});
    }
    whole.conjuncts.push_back(inline_definitions(terms, constraint));
  }
  return whole;
}

/// The positions of the functions of `whole` that `formula` calls.
std::set<size_t> called_in(const Specification& whole, const TermStore& terms, TermId formula) {
  std::set<size_t> positions;
  for_each_subterm(terms, formula,
                   [&](TermId term) { positions.insert(whole.position_of(terms.head(term))); });
  positions.erase(whole.functions.size());
  return positions;
}

}  // namespace

size_t Specification::position_of(Operator head) const {
  return static_cast<size_t>(std::ranges::find(functions, head) - functions.begin());
}

TermId Specification::applied_to(TermStore& terms, Terms bodies) const {
  assert(bodies.size() == functions.size());
  TermList inlined;
  for (const TermId body : bodies) inlined.push_back(inline_definitions(terms, body));

  absl::flat_hash_map<TermId, TermId> images;
  // `and` needs two arguments, however few conjuncts there are.
  TermList results{terms.constant(true), terms.constant(true)};
  for (const TermId conjunct : conjuncts) {
    results.push_back(fold(terms, conjunct, images, [&](TermId term, Terms arguments) {
      const Operator head = terms.head(term);
      const size_t position = position_of(head);
      if (position < functions.size()) {
        return substitute(terms, inlined[position], terms.function(head).parameters, arguments);
      }
      return arguments.empty() ? term : terms.make(head, arguments);
    }));
  }
  return terms.make(Op::And, results);
}

bool Specification::has_nested_calls(const TermStore& terms) const {
  absl::flat_hash_map<TermId, int> depths;
  const auto call_depth = [&](TermId term, std::span<const int> inner) {
    const bool is_call = position_of(terms.head(term)) < functions.size();
    return (inner.empty() ? 0 : std::ranges::max(inner)) + (is_call ? 1 : 0);
  };
  return std::ranges::any_of(
      conjuncts, [&](TermId conjunct) { return fold(terms, conjunct, depths, call_depth) > 1; });
}

std::vector<Specification> independent_parts(const SygusProblem& problem, TermStore& terms) {
  const Specification whole = whole_specification(problem, terms);
  UnionFind groups(whole.functions.size());
  std::vector<uint32_t> owners;  // A conjunct that calls nothing goes with the first function.
  for (const TermId conjunct : whole.conjuncts) {
    const std::set<size_t> called = called_in(whole, terms, conjunct);
    owners.push_back(called.empty() ? 0 : static_cast<uint32_t>(*called.begin()));
    for (const size_t other : called) groups.join(owners.back(), static_cast<uint32_t>(other));
  }

  std::vector<Specification> parts;
  absl::flat_hash_map<uint32_t, size_t> places;
  for (uint32_t i = 0; i < whole.functions.size(); ++i) {
    const auto [place, is_new] = places.try_emplace(groups.find(i), parts.size());
    if (is_new) parts.emplace_back();
    parts[place->second].functions.push_back(whole.functions[i]);
  }
  for (size_t i = 0; i < owners.size(); ++i) {
    parts[places.at(groups.find(owners[i]))].conjuncts.push_back(whole.conjuncts[i]);
  }
  return parts;
}

Specification specification_of(const SygusProblem& problem, Operator function, TermStore& terms,
                               size_t& shared) {
  const Specification whole = whole_specification(problem, terms);
  Specification own{{function}};
  shared = 0;
  for (const TermId conjunct : whole.conjuncts) {
    const std::set<size_t> called = called_in(whole, terms, conjunct);
    if (!called.contains(whole.position_of(function))) continue;
    if (called.size() == 1) {
      own.conjuncts.push_back(conjunct);
    } else {
      ++shared;
    }
  }
  return own;
}

}  // namespace rulesmith::synthesis
