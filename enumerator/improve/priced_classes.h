#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "enumerator/improve/appraiser.h"
#include "enumerator/terms/classes/evaluation_trie.h"
#include "enumerator/terms/classes/step_rewriter.h"

namespace rulesmith::improve {

/// The classes of a grammar's terms, each with the distinct results that the rewriter makes of its
/// members and what those cost. The cheapest result is the *leader* of its class, and each dearer
/// one is a candidate.
///
/// Plain discovery builds larger terms from one representative of each class. That would hide
/// `(x * x + x) & 1` behind whatever equals `x * x + x`, which the rewriter may never get to. Here
/// every result is an operand, until a rule makes it cheaper.
///
/// Call `grow`, `candidates` and `finish_step` for each goal.
class PricedClasses {
 public:
  /// All arguments but the rewriter must outlive this object.
  PricedClasses(const Grammar& grammar, const Points& points, Appraiser& appraiser,
                const RewriterFactory& rewriter, Workers& workers);

  const Bank& bank() const { return bank_; }
  /// The number of classes among the start terms.
  size_t count() const { return count_; }
  /// An estimate, in nanoseconds, of the time for the terms of `goals`.
  double expected_work(std::span<const Goal> goals) const;

  /// Builds, classifies and rewrites the terms of `goal`. Throws Stopped and RewriterFailure.
  void grow(Goal goal);
  /// Those of all steps so far, since a leader may be larger than the terms that it replaces.
  std::vector<Candidate> candidates();
  /// Chooses the operands of the last step: those whose results are new and not `improved`.
  void finish_step(const absl::flat_hash_set<TermId>& improved);

 private:
  /// What is kept of an entry's result. Most results are never needed as terms.
  struct Digest {
    static constexpr int64_t kNotRewritten = -1;
    static constexpr int64_t kUnreadable = -2;

    uint64_t hash = 0;
    int64_t cost = kNotRewritten;
  };
  /// One of the distinct results in a class, as the first few entries that have it.
  static constexpr size_t kMostSources = 4;
  using Sources = absl::InlinedVector<EntryId, kMostSources>;

  double work_per_term(Goal goal) const;
  void rewrite(const Step& step, double work);
  void record(const StepRewriter::Batch& batch);
  void note_result(EntryId entry);
  std::vector<TermId> terms_to_appraise(EntryId representative);
  TermId term_of(EntryId entry) { return bank_.term(entry, appraiser_.terms(), terms_of_entries_); }
  std::vector<TermId> telling_sources(const Sources& sources, TermId result);
  void add_candidates(EntryId representative, std::span<const Priced> results,
                      std::vector<Candidate>& candidates);

  const Points& points_;
  Appraiser& appraiser_;
  Workers& workers_;
  Bank bank_;
  BlockEvaluator evaluator_;
  EvaluationTrie trie_;
  StepRewriter rewriter_;
  size_t count_ = 0;

  BigVector<Digest> digests_;  // By entry.
  /// By entry: whether it is a representative that has one value at all points that were tried.
  BigVector<uint8_t> is_constant_;
  /// By representative, for the classes that were rewritten.
  absl::flat_hash_map<EntryId, std::vector<Sources>> results_;
  /// By a representative and the hash of a result: the position of that result in `results_`.
  absl::flat_hash_map<std::pair<EntryId, uint64_t>, size_t> positions_;
  absl::flat_hash_map<EntryId, TermId> terms_of_entries_;
  /// For the first entry with the result of a candidate, that result.
  absl::flat_hash_map<EntryId, TermId> left_sides_;
};

}  // namespace rulesmith::improve
