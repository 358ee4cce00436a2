#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "enumerator/terms/classes/step_rewriter.h"

namespace rulesmith {

/// Finds the terms that the rewriter already makes equal.
///
/// Only members of one class can have the same normal form, so a term that is alone in its class is
/// never rewritten. Nor is the mirror image of another term, if the rewriter is known to ignore the
/// difference. A normal form is remembered by its 64-bit hash. A collision within a class would
/// hide a rule. The hashes also merge terms before they are evaluated on all points, so there a
/// collision would join two classes whose first values agree.
class NormalForms {
 public:
  NormalForms(const Bank& bank, const TermStore& terms, RewriterFactory make_rewriter,
              Workers& workers)
      : bank_(bank),
        workers_(workers),
        rewriter_(bank, terms, std::move(make_rewriter), workers, StepRewriter::Input::Shortest) {}

  const Rewriter::Traits& traits() const { return rewriter_.traits(); }
  /// Rewrites the entries of a classified step, and reports `work` as progress. Element i of the
  /// result is the first entry in the class of entry `step.first + i` with the same normal form.
  BigVector<EntryId> group_by_normal_form(const Step& step, double work);
  /// Computes that result again without rewriting, after classes of the step were split.
  BigVector<EntryId> regroup(const Step& step);
  /// Frees the memory of all normal forms. No other function may be called afterwards.
  void forget();

  /// For a step that is still being classified: `want` marks an entry of it or of an earlier step,
  /// and `rewrite_wanted` gives each marked entry its `hash`.
  void want(const Step& step, EntryId entry);
  void rewrite_wanted(const Step& step, double work);
  uint64_t hash(EntryId entry) const { return hashes_[entry]; }

 private:
  EntryId equivalent_mirror_image(EntryId entry) const;

  const Bank& bank_;
  Workers& workers_;
  StepRewriter rewriter_;
  BigVector<uint64_t> hashes_;  // By entry.
  std::vector<EntryId> wanted_of_earlier_steps_;
  /// By the hash of a representative and a normal form that it does not have: the first member of
  /// its class with that form. The representative's id, modulo the number of tables, selects the
  /// table.
  std::array<absl::flat_hash_map<uint64_t, EntryId>, 8> first_members_;
};

}  // namespace rulesmith
