#pragma once

#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "enumerator/prove/widths/integers/word_values.h"

namespace rulesmith {

/// Lemmas about single bits of the words that WordValues has translated.
///
/// A bit is an uninterpreted function of a value and a position. What an operator does to bits
/// holds at every position, and is stated at just those that matter: where a word has its highest
/// and its lowest set bit, and the highest where two compared words differ.
class WordBits {
 public:
  WordBits(Words& words, IntegerFunctions& functions, WordValues& values, LemmaPool& lemmas)
      : words_(words), functions_(functions), values_(values), lemmas_(lemmas) {}

  /// For each comparison: words that are not equal differ at some position. Also what their signs
  /// are.
  void state_differences();
  /// For each word: its highest bit, its lowest bit, and its parity.
  void state_extremes();
  /// For each bit so far: it is set only between the lowest and the highest set bit of its word.
  void bound_by_extremes();
  /// For each comparison, at every position so far: the bits above the difference are equal. This
  /// brings new positions, so a second call says more.
  void state_agreements();

 private:
  struct Difference {
    Equation compared;
    Expression position;
  };

  /// The bit of `word` at `position`, which is false outside of the word.
  Expression bit(TermId word, Expression position);
  Expression highest_bit(TermId word) { return functions_.logarithm(values_.of(word)); }
  /// The position of the lowest set bit. Nothing is known of it for zero.
  Expression lowest_bit(TermId word);
  Expression is_power_of_two(TermId word);

  void define_bit(TermId word, Expression position, Expression result);
  void define_bit_of_sum(TermId sum, Expression position, Expression result);
  void define_bit_of_numeral(TermId numeral, Expression position, Expression result);
  void state_extremes_of(TermId word);
  void state_extremes_of_product(TermId product);

  Words& words_;
  IntegerFunctions& functions_;
  WordValues& values_;
  LemmaPool& lemmas_;
  std::vector<Difference> differences_;
  absl::flat_hash_set<std::pair<TermId, TermId>> defined_;  // Words and positions.
  std::vector<std::pair<TermId, TermId>>
      unbounded_;  // Those that `bound_by_extremes` has not seen.
  std::vector<TermId> positions_;
};

}  // namespace rulesmith
