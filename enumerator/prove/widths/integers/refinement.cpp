#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "enumerator/prove/solvers/own_solver.h"
#include "enumerator/prove/widths/arguments.h"
#include "enumerator/prove/widths/integers/word_bits.h"

// Proves a claim about words by abstraction and refinement. The claim is translated into linear
// arithmetic with uninterpreted functions, where it says less than it should. A model of its
// negation is therefore no counterexample, but shows which lemmas the solver lacks. These are added
// until there is no model, which proves the claim, or until a model satisfies all lemmas.
//
// Lemmas come in rounds, the cheapest first, since most claims need only the first few.

namespace rulesmith {
namespace {

class IntegerProof {
 public:
  IntegerProof(Words& words, ProofBudget& budget, uint64_t most_steps)
      : words_(words),
        budget_(budget),
        limit_(budget.limit_after(most_steps)),
        solver_(words.terms, {.normaliser = {.pattern_rules = false}}) {}

  /// Throws LemmaPool::Overflow.
  std::optional<Method> prove(const WordClaim& claim) {
    for (const TermId hypothesis : claim.hypotheses) lemmas_.assume(values_.of(hypothesis));
    lemmas_.assume(!values_.of(words_.builder.equal(claim.sides.lhs, claim.sides.rhs)));
    if (refine_until_unsat()) return Method::Integers;

    bits_.state_differences();
    if (refine_until_unsat()) return Method::BitByBit;
    if (getenv("EARLY")) {
    bits_.state_agreements();
    if (refine_until_unsat()) return Method::BitByBit;
    }
    bits_.state_extremes();
    if (refine_until_unsat()) return Method::BitByBit;
    bits_.state_agreements();
    if (refine_until_unsat()) return Method::BitByBit;

    if (functions_.define_products() && refine_until_unsat()) return Method::Integers;
    return std::nullopt;
  }

 private:
  /// Returns false if a model satisfies all lemmas so far, or if the solver has no answer.
  bool refine_until_unsat() {
    int rounds = 0;
    while (answer_ == Answer::Sat) {
      if (solver_.has_model()) {
        lemmas_.assume_violated(solver_.model());
        budget_.steps_taken += lemmas_.waiting();
      }
      if (!lemmas_.has_assumed()) break;
      for (const TermId lemma : lemmas_.take_assumed()) solver_.add(lemma);
      answer_ = check_within(solver_, budget_, limit_);
      ++rounds;
    }
    if (getenv("DBG")) fprintf(stderr, "  rounds %d answer %d asserted %zu waiting %zu steps %lu\n", rounds, (int)answer_, solver_.assertions().size(), lemmas_.waiting(), budget_.steps_taken);
    return answer_ == Answer::Unsat;
  }

  Words& words_;
  ProofBudget& budget_;
  uint64_t limit_;  // The value of the budget's `steps_taken` at which to stop.
  Solver solver_;
  Answer answer_ = Answer::Sat;  // On what the solver has been given.
  LemmaPool lemmas_;
  IntegerFunctions functions_{words_, lemmas_};
  WordValues values_{words_, functions_, lemmas_};
  WordBits bits_{words_, functions_, values_, lemmas_};
};

}  // namespace

std::optional<Method> prove_on_integers(Words& words, const WordClaim& claim, ProofBudget& budget,
                                        uint64_t most_steps) {
  if (most_steps == 0) return std::nullopt;
  try {
    return IntegerProof(words, budget, most_steps).prove(claim);
  } catch (const LemmaPool::Overflow&) {
    return std::nullopt;
  } catch (const Unevaluable&) {
    return std::nullopt;  // A lemma has no value in a model.
  }
}

}  // namespace rulesmith
