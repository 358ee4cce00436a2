#pragma once

#include "enumerator/terms/classes/step_rewriter.h"

namespace rulesmith {

/// Finds the terms that the rewriter already makes equal.
///
/// Only members of one class can have the same normal form, so a term that is alone in its class is
/// never rewritten. A normal form is remembered by its 64-bit hash. A collision within a class
/// would hide a rule; it could not add one.
class NormalForms {
 public:
  NormalForms(const Bank& bank, const TermStore& terms, RewriterFactory make_rewriter,
              Workers& workers)
      : bank_(bank), workers_(workers), rewriter_(bank, terms, std::move(make_rewriter), workers) {}

  const Rewriter::Traits& traits() const { return rewriter_.traits(); }
  /// For each entry of a classified step, its twin: the first entry with the same normal form.
  BigVector<EntryId> find_twins(const Step& step, double work);
  /// The same again, after the classes of the step were split.
  BigVector<EntryId> match_hashes(const Step& step);

 private:
  std::vector<EntryId> mark_wanted(const Step& step);

  const Bank& bank_;
  Workers& workers_;
  StepRewriter rewriter_;
  BigVector<uint64_t> hashes_;  // By entry.
  /// The first follower of each normal form that its leader does not have. Threads share the work
  /// by the leader's remainder.
  std::array<absl::flat_hash_map<uint64_t, EntryId>, 8> first_followers_;
};

}  // namespace rulesmith
