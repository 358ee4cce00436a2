#include "enumerator/discover/conditions/listed_atoms.h"

#include <cassert>

#include "enumerator/terms/classes/evaluation_trie.h"
#include "enumerator/terms/sampling/sampler.h"

namespace rulesmith {

std::vector<Atom> atoms_of(const Grammar& formulas, TermStore& terms, const Budget& budget) {
  constexpr size_t kEnoughAtoms = 100;
  constexpr Size kLargestAtom = 20;
  assert(formulas.symbols[kStart].sort == Sort::boolean());

  Progress progress;
  Workers workers(1, budget, progress);
  const Points points = sample_points(formulas, terms, {}, budget);
  Bank bank(formulas);
  BlockEvaluator evaluator(bank, terms, points, workers);
  EvaluationTrie trie(bank, evaluator, workers);

  std::vector<Atom> atoms;
  absl::flat_hash_map<EntryId, TermId> known;
  for (Size size = 0; size <= kLargestAtom && atoms.size() < kEnoughAtoms; ++size) {
    for (const Goal goal : goals_for(formulas, size)) {
      const Step& step = bank.grow(goal, workers);
      trie.classify(step, Workers::kNoProgress);
      bank.choose_operands(bank.representatives(step));
      if (goal.symbol != kStart) continue;
      for (const EntryId entry : step.operands)
        atoms.push_back({bank.term(entry, terms, known), Atom::Role::Listed});
    }
    if (bank.exhausted()) break;
  }
  return atoms;
}

}  // namespace rulesmith
