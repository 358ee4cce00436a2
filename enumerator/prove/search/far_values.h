#pragma once

#include <cstddef>
#include <vector>

#include "enumerator/prove/search/claim_evaluator.h"
#include "enumerator/prove/search/thresholds.h"
#include "enumerator/terms/sampling/value_source.h"

namespace rulesmith {

/// Draws the values that a claim's own constants point to, and that are too large or too special
/// for a ValueSource: numbers next to the claim's Thresholds, strings and collections of such
/// lengths, and words that repeat the body of a `re.loop` as often as it allows, or once more or
/// less.
class FarValues {
 public:
  /// The constant subterms of the claim have their values from the points that `evaluator` has run.
  FarValues(const ClaimEvaluator& evaluator, ValueSource& source, Random& random);

  /// Bounds on the length of a string, in rising order, for searches that each go further than the
  /// last. There are none if the claim has no inputs, or only small numbers and no regular
  /// expression.
  std::vector<size_t> length_bounds() const;
  /// The largest number that `draw` aims at.
  const Integer& largest_number() const { return largest_; }

  /// A new value for a variable whose value is `old`. It has at most `longest` characters or
  /// elements.
  Value draw(const Value& old, size_t longest);

 private:
  Integer near_threshold();
  size_t draw_length(size_t longest);
  String periodic_string(size_t count);
  String draw_string(const String& old, size_t longest);
  Compound draw_collection(const Compound& old, size_t longest);
  void append_word(const Regex& regex, size_t longest, String& word, size_t& steps_left);

  const ClaimEvaluator& evaluator_;
  ValueSource& source_;
  Random& random_;
  /// Never empty. The likeliest bounds come first.
  std::vector<Integer> thresholds_;
  Integer largest_ = 1;
  /// The positions of the Int and of the RegLan subterms in `evaluator_.parts()`.
  std::vector<size_t> integer_places_;
  std::vector<size_t> regex_places_;
  /// The length of the longest string on which the claim can be evaluated in a fraction of a
  /// second.
  size_t longest_affordable_ = size_t{1} << 20;
  /// Whether a variable is a string, a sequence or a set.
  bool has_lengths_ = false;
  /// Whether the claim looks at the digits of a number, so that a threshold may be an exponent.
  bool has_logarithm_ = false;
};

}  // namespace rulesmith
