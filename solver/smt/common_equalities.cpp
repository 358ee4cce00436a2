#include "solver/smt/common_equalities.h"

#include <algorithm>
#include <map>

namespace rulesmith {
namespace {

/// For each term, one term of its class.
using Partition = std::map<TermId, TermId>;

Partition equalities_in(const Normaliser& normaliser, TermId formula) {
  const TermStore& terms = normaliser.terms();
  TermList conjuncts;
  normaliser.flatten(Op::And, formula, conjuncts);
  Partition classes;
  for (const TermId conjunct : conjuncts) {
    if (terms.op(conjunct) != Op::Equal) continue;
    const auto [a, b] = normal_form::sides_of(normaliser, conjunct);
    const TermId kept = classes.try_emplace(a, a).first->second;
    const TermId dropped = classes.try_emplace(b, b).first->second;
    for (auto& [term, leader] : classes) leader = leader == dropped ? kept : leader;
  }
  return classes;
}

Partition intersection(const Partition& first, const Partition& second) {
  std::map<std::pair<TermId, TermId>, TermId> leaders;
  Partition common;
  for (const auto& [term, leader] : first) {
    if (second.contains(term))
      common[term] = leaders.try_emplace({leader, second.at(term)}, term).first->second;
  }
  return common;
}

}  // namespace

void add_common_equalities(Normaliser& normaliser, std::vector<TermId>& formulas) {
  const TermStore& terms = normaliser.terms();
  std::vector<TermId> found;
  for (const TermId formula : formulas) {
    const Terms cases = terms.arguments(formula);
    if (terms.op(formula) != Op::Or ||
        std::ranges::none_of(cases, [&](TermId c) { return terms.op(c) == Op::And; }))
      continue;
    Partition common = equalities_in(normaliser, cases.front());
    for (size_t i = 1; i < cases.size() && !common.empty(); ++i)
      common = intersection(common, equalities_in(normaliser, cases[i]));
    for (const auto& [term, leader] : common) {
      if (term != leader) found.push_back(normaliser.make(Op::Equal, {term, leader}));
    }
  }
  formulas.insert(formulas.end(), found.begin(), found.end());
}

}  // namespace rulesmith
