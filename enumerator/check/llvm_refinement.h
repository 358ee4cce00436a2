#pragma once

#include <vector>

#include "enumerator/check/finding.h"
#include "solver/eval/evaluator.h"
#include "solver/term/term_store.h"

// An optimiser need not keep the value of a term everywhere. Its result must *refine* the term:
// where the term has no undefined behaviour the result has none, and where the term is not poison
// either, the result is not poison and has the same value. This is the relation of Alive2 (Lopes et
// al., PLDI 2021). Arguments may be poison, and are taken not to be undef.
//
// An *answer* is what `llvm_transcriber` returns for a term.

namespace rulesmith {

/// For each term of a batch, what there is to test.
struct RefinementTests {
  /// A formula over the term's variables, which holds where the answer does not refine the term.
  std::vector<TermId> violations;
  /// The answer as a term without flags. It is an Op::Foreign exactly if it cannot be tested.
  std::vector<TermId> results;
};

RefinementTests refinement_tests(TermStore& terms, Terms given, Terms answers);

/// Makes `finding` unsound, with both functions and a counterexample in LLVM's words. `point` meets
/// the violation of `term`.
void record_refinement_fault(TermStore& terms, TermId term, TermId answer, Assignment point,
                             Finding& finding);

}  // namespace rulesmith
