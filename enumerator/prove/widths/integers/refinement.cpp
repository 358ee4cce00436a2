#include <algorithm>

#include "enumerator/prove/solvers/own_solver.h"
#include "enumerator/prove/widths/arguments.h"
#include "enumerator/prove/widths/integers/word_bits.h"

// Proves a claim about words by abstraction and refinement. The negation of the claim is translated
// into linear arithmetic with uninterpreted functions, where it says less than it should. A model
// is therefore no counterexample, but shows which lemmas the solver lacks. These are added until
// there is no model, which proves the claim, or until a model satisfies all lemmas.
//
// Claims about shifts and slices mostly need no arithmetic beyond that of positions, and the lemmas
// about powers and products only slow their proofs down. So the bits get a solver of their own
// first.

namespace rulesmith {
namespace {

/// One solver, and the lemmas for it. Any function may throw LemmaPool::Overflow.
class IntegerProof {
 public:
  /// The solver stops when the budget's `steps_taken` reach `limit`.
  IntegerProof(Words& words, const WordClaim& claim, ProofBudget& budget, uint64_t limit)
      : words_(words),
        budget_(budget),
        limit_(limit),
        solver_(words.terms, {.normaliser = {.pattern_rules = false}}) {
    for (const TermId hypothesis : claim.hypotheses) lemmas_.assume(values_.of(hypothesis));
    lemmas_.assume(!values_.of(words.builder.equal(claim.sides.lhs, claim.sides.rhs)));
  }

  bool prove_by_bits() {
    constexpr int kGenerationsOfPositions = 2;
    bits_.state_differences();
    solve();
    for (int i = 0; i < kGenerationsOfPositions && has_model(); ++i) {
      bits_.state_agreements();
      solve();
    }
    return is_proved();
  }

  bool prove_by_arithmetic() {
    refine();
    return is_proved();
  }

  /// Goes on from `prove_by_arithmetic`, with ever more lemmas.
  bool prove_by_both() {
    for (const auto state :
         {&WordBits::state_differences, &WordBits::state_extremes, &WordBits::state_agreements}) {
      if (!has_model()) break;
      (bits_.*state)();
      bits_.bound_by_extremes();
      refine();
    }
    return is_proved();
  }

  bool prove_by_exact_products() {
    if (!has_model()) return false;
    functions_.define_products();
    refine();
    return is_proved();
  }

 private:
  bool has_model() const { return answer_ == Answer::Sat; }
  bool is_proved() const { return answer_ == Answer::Unsat; }

  /// Gives the solver the lemmas that are assumed.
  void solve() {
    if (!lemmas_.has_assumed()) return;
    for (const TermId lemma : lemmas_.take_assumed()) solver_.add(lemma);
    answer_ = check_within(solver_, budget_, limit_);
  }

  /// Also gives it the waiting lemmas that its models violate, until there are none.
  void refine() {
    solve();
    while (has_model()) {
      lemmas_.assume_violated(solver_.model());
      budget_.steps_taken += lemmas_.waiting();
      if (!lemmas_.has_assumed()) return;
      solve();
    }
  }

  Words& words_;
  ProofBudget& budget_;
  uint64_t limit_;
  Solver solver_;
  Answer answer_ = Answer::Unknown;
  LemmaPool lemmas_;
  IntegerFunctions functions_{words_, lemmas_};
  WordValues values_{words_, functions_, lemmas_};
  WordBits bits_{words_, functions_, values_, lemmas_};
};

/// `prove()`, or false if it needs too many lemmas, or one that has no value in a model.
bool succeeds(absl::FunctionRef<bool()> prove) {
  try {
    return prove();
  } catch (const LemmaPool::Overflow&) {
    return false;
  } catch (const Unevaluable&) {
    return false;
  }
}

}  // namespace

std::optional<Method> prove_on_integers(Words& words, const WordClaim& claim, ProofBudget& budget,
                                        uint64_t most_steps) {
  if (most_steps == 0) return std::nullopt;
  const uint64_t limit = budget.limit_after(most_steps);
  const uint64_t limit_for_bits = budget.limit_after(most_steps / 4);
  if (succeeds([&] { return IntegerProof(words, claim, budget, limit_for_bits).prove_by_bits(); }))
    return Method::BitByBit;

  Method method = Method::Integers;
  const bool is_proved = succeeds([&] {
    IntegerProof proof(words, claim, budget, limit);
    if (proof.prove_by_arithmetic()) return true;
    method = Method::IntegersAndBits;
    return proof.prove_by_both() || proof.prove_by_exact_products();
  });
  return is_proved ? std::optional(method) : std::nullopt;
}

}  // namespace rulesmith
