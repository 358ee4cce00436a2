#include "solver/smt/common_equalities.h"

#include <algorithm>
#include <map>
#include <utility>

// The equalities of each case partition its terms into classes. Two terms are equal in every case
// if they share a class in the intersection of these partitions.

namespace rulesmith {
namespace {

/// Maps each term to the representative of its class.
using Partition = std::map<TermId, TermId>;

/// The classes that the equalities among the conjuncts of `formula` make.
Partition equalities_in(const Normaliser& normaliser, TermId formula) {
  const TermStore& terms = normaliser.terms();
  TermList conjuncts;
  normaliser.flatten(Op::And, formula, conjuncts);
  Partition classes;
  for (const TermId conjunct : conjuncts) {
    if (terms.op(conjunct) != Op::Equal) continue;
    const auto [a, b] = normaliser.sides_of(conjunct);
    const TermId kept = classes.try_emplace(a, a).first->second;
    const TermId dropped = classes.try_emplace(b, b).first->second;
    for (auto& [term, representative] : classes) {
      if (representative == dropped) representative = kept;
    }
  }
  return classes;
}

/// The partition in which two terms share a class if they do so in both `first` and `second`.
Partition intersection(const Partition& first, const Partition& second) {
  std::map<std::pair<TermId, TermId>, TermId> representatives;
  Partition common;
  for (const auto& [term, representative] : first) {
    if (second.contains(term))
      common[term] =
          representatives.try_emplace({representative, second.at(term)}, term).first->second;
  }
  return common;
}

}  // namespace

void add_common_equalities(Normaliser& normaliser, std::vector<TermId>& formulas) {
  const TermStore& terms = normaliser.terms();
  std::vector<TermId> found;
  for (const TermId formula : formulas) {
    const Terms cases = terms.arguments(formula);
    const auto is_conjunction = [&](TermId each) { return terms.op(each) == Op::And; };
    if (terms.op(formula) != Op::Or || std::ranges::none_of(cases, is_conjunction)) continue;

    Partition common = equalities_in(normaliser, cases.front());
    for (size_t i = 1; i < cases.size() && !common.empty(); ++i)
      common = intersection(common, equalities_in(normaliser, cases[i]));
    for (const auto& [term, representative] : common) {
      if (term != representative)
        found.push_back(normaliser.make(Op::Equal, {term, representative}));
    }
  }
  formulas.insert(formulas.end(), found.begin(), found.end());
}

}  // namespace rulesmith
