#pragma once

#include "enumerator/discover/filters/sieve.h"
#include "enumerator/prove/prover.h"
#include "enumerator/terms/classes/evaluation_trie.h"
#include "enumerator/terms/classes/normal_forms.h"

namespace rulesmith {

/// A new point has split a class of an earlier step, whose rule was undecided. The term that is
/// split off should have been built upon, so the run has to begin again, with the points it has
/// now.
struct EarlierClassSplit : std::exception {};

/// Makes the classes of a step exact, as far as the prover can.
///
/// The pairs that pass the sieve imply all the others, so only they need proofs. Each
/// counterexample becomes a point and splits classes, and the sieve is asked again: what a false
/// pair had hidden then comes up.
class Refinement {
 public:
  /// The parts of the run that it works on.
  struct Parts {
    TermStore& terms;
    Points& points;
    Bank& bank;
    BlockEvaluator& evaluator;
    EvaluationTrie& trie;
    NormalForms& normal_forms;
    Sieve& sieve;
    Prover& prover;
  };

  explicit Refinement(const Parts& parts) : run_(parts) {}

  /// Goes on until every pair that the sieve would choose is proved or undecided, and keeps `twins`
  /// up to date. Throws Stopped and EarlierClassSplit.
  void settle(const Step& step, BigVector<EntryId>& twins);
  /// After Stopped: the pairs of the step that were proved by then.
  std::vector<Equation> proved_so_far() const;

 private:
  struct Claim {
    EntryId entry;
    EntryId other;
  };

  void list_claims(const Step& step, Entries twins);
  void split(const Step& step, std::span<const size_t> refuted, BigVector<EntryId>& twins);
  void add_point(const Witness& witness);

  Parts run_;
  std::vector<Claim> claims_;  // First those of the sieve.
  std::vector<Equation> pairs_;
  size_t proposed_ = 0;
  size_t points_added_ = 0;
  std::vector<StepId> doubtful_steps_;
  absl::flat_hash_map<EntryId, TermId> part_terms_;
};

}  // namespace rulesmith
