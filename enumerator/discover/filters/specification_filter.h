#pragma once

#include <optional>
#include <span>

#include <absl/container/flat_hash_map.h>

#include "enumerator/synthesis/verifier.h"
#include "enumerator/terms/classes/bank.h"

namespace rulesmith {

/// Keeps the start terms that violate a specification out of the rules.
///
/// Such a term is made a class of its own, and not merely hidden. So it is still a part of larger
/// terms, and no rule is dropped for following from one that is never shown.
class SpecificationFilter {
 public:
  /// Without `steps` for the solver, a term has only to pass the sampled examples.
  SpecificationFilter(const synthesis::Specification& specification, std::optional<uint64_t> steps,
                      Bank& bank, TermStore& terms, const Budget& budget);

  /// Takes apart the classes of a step that violate it, but for the `twins` of a normal form.
  /// Returns how many entries became leaders.
  size_t dissolve(const Step& step, std::span<EntryId> twins);

  /// Whether a rule with this right side may be shown. A class that the solver has split has a
  /// leader that `dissolve` did not see.
  bool admits(TermId leader);

  /// The terms that were left out though they may meet it.
  size_t undecided() const { return undecided_; }

 private:
  bool is_derived(SymbolId symbol, TermId term) const;
  bool meets(TermId term);

  synthesis::Verifier verifier_;
  std::optional<uint64_t> steps_;
  Bank& bank_;
  TermStore& terms_;
  const Budget& budget_;
  absl::flat_hash_map<EntryId, TermId> part_terms_;
  absl::flat_hash_map<TermId, bool> verdicts_;  // Of the terms that passed the examples.
  /// For a leader that violates it, the first term that agrees with it on the points and meets it.
  absl::flat_hash_map<EntryId, EntryId> heirs_;
  size_t undecided_ = 0;
};

}  // namespace rulesmith
