#pragma once

#include <vector>

#include <absl/container/flat_hash_map.h>

#include "enumerator/prove/widths/word_claim.h"

namespace rulesmith {

/// The values of a claim's subterms at random points that meet its hypotheses. Each point has small
/// widths of its own. They only guide the search for a proof, which never rests on them.
class WordSamples {
 public:
  /// There is no point if the claim has a variable that is no word, Int or Bool.
  WordSamples(const Words& words, const WordClaim& claim);

  /// Whether the sides differ at some point.
  bool refute_claim() const { return is_refuted_; }
  /// Whether there are so many points that terms which agree on them are likely to be equal.
  bool are_enough() const;
  /// The value at each point, for a subterm of the sides.
  const std::vector<Value>& values_of(TermId term) const { return columns_.at(term); }

 private:
  absl::flat_hash_map<TermId, std::vector<Value>> columns_;
  size_t count_ = 0;
  bool is_refuted_ = false;
};

}  // namespace rulesmith
