#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/term/term_store.h"

namespace rulesmith::improve {

/// A result of the rewriter, and what it costs.
struct Priced {
  /// kNoTerm if Rulesmith cannot read the result.
  TermId term = kNoTerm;
  int64_t cost = 0;

  bool is_readable() const { return term != kNoTerm; }
};

/// A term that the rewriter leaves as it is, and cheaper terms that seem to equal it.
struct Candidate {
  Priced lhs;
  /// The cheapest is first. It may be false at another width, or be undefined where `lhs` is not.
  std::vector<Priced> replacements;
  TermId condition = kNoTerm;
  /// Whether `lhs` is known to equal each replacement, at its own width.
  bool is_proved = false;
  /// Terms that the rewriter turns into `lhs`.
  std::vector<TermId> sources{};
  /// `lhs` with operands in other orders, which the rewriter leaves as they are too.
  std::vector<TermId> reorderings{};
};

/// The cheapest of some terms that seem equal, in order and without repeats.
std::vector<Priced> cheapest_among(const TermStore& terms, std::span<const Priced> equals);

/// The first few of `cheapest` that cost less than `lhs`, and have no other variables.
std::vector<Priced> replacements_for(const TermStore& terms, const Priced& lhs,
                                     std::span<const Priced> cheapest);

}  // namespace rulesmith::improve
