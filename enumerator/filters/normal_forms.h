#pragma once

#include "enumerator/classes/bank.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

/// Finds the terms that the rewriter already makes equal.
///
/// Only members of one class can have the same normal form, so a term that is alone in its class is
/// never rewritten. A normal form is remembered by its 64-bit hash, and each thread throws its
/// terms away as it goes. A collision within a class would hide a rule; it could not add one.
class NormalForms {
 public:
  NormalForms(const Bank& bank, const TermStore& terms, RewriterFactory make_rewriter,
              Workers& workers);

  /// For each entry of a classified step, its twin: the first entry with the same normal form.
  BigVector<EntryId> find_twins(const Step& step, double work);

 private:
  struct alignas(64) Worker {
    TermStore terms;
    std::unique_ptr<Rewriter> rewriter;
    absl::flat_hash_map<EntryId, TermId> parts;
  };

  std::vector<EntryId> mark_wanted(const Step& step);
  BigVector<EntryId> match_hashes(const Step& step);
  Worker& prepared(unsigned worker);
  void rewrite(EntryId entry, Worker& worker);

  const Bank& bank_;
  const TermStore original_terms_;
  RewriterFactory make_rewriter_;
  Workers& workers_;
  std::vector<Worker> scratch_;
  BigVector<uint64_t> hashes_;  // By entry.
  /// The first follower of each normal form that its leader does not have. Threads share the work
  /// by the leader's remainder.
  std::array<absl::flat_hash_map<uint64_t, EntryId>, 8> first_followers_;
};

}  // namespace rulesmith
