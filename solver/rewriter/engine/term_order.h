#pragma once

#include <cstdint>

#include "solver/term/term_map.h"
#include "solver/term/term_store.h"

namespace rulesmith {

/// A Knuth-Bendix order with unit weights: by the number of symbols, then by the operator, then by
/// the arguments from the left. It is total and has no infinite descent, and making a subterm less
/// makes the whole less. So rewriting ends if each step makes a term less.
class TermOrder {
 public:
  explicit TermOrder(const TermStore& terms) : terms_(terms) {}

  bool less(TermId a, TermId b);
  /// The number of symbols when it is written out, up to a large bound.
  uint64_t weight(TermId term);

 private:
  const TermStore& terms_;
  TermMap<uint64_t> weights_;
};

}  // namespace rulesmith
