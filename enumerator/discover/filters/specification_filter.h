#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include <absl/container/flat_hash_map.h>

#include "enumerator/synthesis/verifier.h"
#include "enumerator/terms/classes/bank.h"

namespace rulesmith {

/// Keeps the start terms that violate a specification out of the rules.
///
/// Such a term is made a class of its own, and not merely hidden. So larger terms are still built
/// from it, and no rule is dropped for following from a rule that is never shown.
class SpecificationFilter {
 public:
  /// Without `steps` for the solver, a term has only to pass the sampled examples.
  SpecificationFilter(const synthesis::Specification& specification, std::optional<uint64_t> steps,
                      Bank& bank, TermStore& terms, const Budget& budget);

  /// Splits the classes of `step` whose representatives violate the specification. Entries with the
  /// same normal form, as given by `first_with_form`, stay together. Returns how many entries
  /// became representatives.
  size_t split_violating_classes(const Step& step, std::span<EntryId> first_with_form);

  /// Whether a rule with this right side may be shown. The question arises because a counterexample
  /// can split off a class whose representative `split_violating_classes` has not checked.
  bool admits(TermId representative);

  /// The number of terms that were left out because the solver could not decide them.
  size_t undecided() const { return undecided_; }

 private:
  bool is_in_grammar(SymbolId symbol, TermId term) const;
  bool meets(TermId term);

  synthesis::Verifier verifier_;
  std::optional<uint64_t> steps_;
  Bank& bank_;
  TermStore& terms_;
  const Budget& budget_;
  absl::flat_hash_map<EntryId, TermId> operand_terms_;
  /// For each term that passed the examples, whether it meets the specification.
  absl::flat_hash_map<TermId, bool> verdicts_;
  /// For a representative that violates the specification, the first member of its class that meets
  /// it.
  absl::flat_hash_map<EntryId, EntryId> replacements_;
  size_t undecided_ = 0;
};

}  // namespace rulesmith
