#pragma once

#include <span>
#include <vector>

#include "enumerator/discover/filters/candidate_filter.h"
#include "enumerator/prove/batch_prover.h"
#include "enumerator/terms/classes/evaluation_trie.h"
#include "enumerator/terms/classes/normal_forms.h"

namespace rulesmith {

/// Thrown when a new point splits a class of an earlier step, whose rule was undecided. Larger
/// terms should have been built from the term that is split off, so the run has to begin again,
/// with all points so far.
struct EarlierClassSplit : std::exception {};

/// Makes the classes of a step exact, as far as the prover can.
///
/// The pairs that pass the candidate filter imply all other equalities, so only they need proofs.
/// Each counterexample becomes a point and splits classes. The filter then runs again, and proposes
/// the pairs that it had dropped as consequences of a false one.
class Refinement {
 public:
  /// The objects of the discovery run that refinement reads and changes.
  struct Components {
    TermStore& terms;
    Points& points;
    Bank& bank;
    BlockEvaluator& evaluator;
    EvaluationTrie& trie;
    NormalForms& normal_forms;
    CandidateFilter& candidate_filter;
    BatchProver& prover;
  };

  explicit Refinement(const Components& components) : components_(components) {}

  /// Refines until every pair that the filter would choose is proved or undecided. Keeps
  /// `first_with_form`, the result of NormalForms for the step, up to date. Throws Stopped and
  /// EarlierClassSplit.
  void settle(const Step& step, BigVector<EntryId>& first_with_form);
  /// After `settle` has thrown Stopped: the candidate rules of the step that were proved by then.
  std::vector<Equation> proved_so_far() const;

 private:
  struct EntryPair {
    EntryId entry;
    EntryId other;
  };

  void list_pairs(const Step& step, Entries first_with_form);
  void split(const Step& step, std::span<const size_t> refuted,
             BigVector<EntryId>& first_with_form);
  void add_point(Equation pair);

  Components components_;
  std::vector<EntryPair> entry_pairs_;  // The pairs to prove in this round.
  std::vector<Equation> pairs_;         // The same pairs as terms.
  size_t proposed_ = 0;                 // How many of them, from the front, are candidate rules.
  size_t points_added_ = 0;
  /// The steps with an undecided pair, whose class a later point may yet split.
  std::vector<StepId> undecided_steps_;
  absl::flat_hash_map<EntryId, TermId> operand_terms_;
};

}  // namespace rulesmith
