#pragma once

#include <vector>

#include "enumerator/prove/claim.h"
#include "enumerator/prove/widths/words.h"

namespace rulesmith {

/// A claim about words, as the arguments for every width take it.
struct WordClaim {
  /// The conjuncts of the condition, with all that makes the terms well-sorted.
  std::vector<TermId> hypotheses;
  Equation sides;

  /// The hypotheses and the two sides.
  std::vector<TermId> roots() const;
};

/// Whether a term of `claim` is a word.
bool has_words(const TermStore& terms, const Claim& claim);

/// Copies `claim` into the store of `words`. The claim either has words already, or is resizable.
/// A resizable claim becomes the claim that it holds at each width that `resize` takes it to.
///
/// A hypothesis that defines a variable is used to replace that variable. So words that must have
/// one width mostly have the same term for it. Throws NotDefinedOnWords.
WordClaim to_word_claim(TermStore& terms, const Claim& claim, Words& words);

}  // namespace rulesmith
