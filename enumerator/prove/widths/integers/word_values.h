#pragma once

#include <vector>

#include <absl/container/flat_hash_map.h>

#include "enumerator/prove/equation.h"
#include "enumerator/prove/widths/integers/integer_functions.h"

namespace rulesmith {

/// Translates terms with words into linear arithmetic with IntegerFunctions. A word becomes its
/// unsigned value. The translation and its lemmas are right wherever the terms are well-sorted.
class WordValues {
 public:
  WordValues(Words& words, IntegerFunctions& functions, LemmaPool& lemmas)
      : words_(words), functions_(functions), lemmas_(lemmas) {}

  /// The translation of a term of any sort.
  Expression of(TermId term);
  Expression width_of(TermId word) { return of(words_.width(word)); }
  /// 2 to the power of the width.
  Expression modulus_of(TermId word) { return functions_.power_of_two(width_of(word)); }
  /// The value of the sign bit.
  Expression half_modulus_of(TermId word) { return functions_.power_of_two(width_of(word) - 1); }

  /// The words that have been translated, operands first.
  const std::vector<TermId>& translated_words() const { return translated_words_; }
  /// The pairs of words that a translated formula compares, by `=` or by order.
  const std::vector<Equation>& comparisons() const { return comparisons_; }

 private:
  Expression ite(Expression condition, Expression then, Expression otherwise) {
    return words_(words_.builder.ite(condition, then, otherwise));
  }

  TermId translate(TermId term, Terms arguments);
  TermId translate_arithmetic(TermId term, Terms arguments);
  Expression signed_value(TermId word);

  Expression word_value(TermId word);
  Expression numeral_value(TermId numeral);
  Expression conjunction_value(TermId word);
  Expression product_value(TermId product);
  Expression left_shift_value(TermId shift);
  Expression extract_value(TermId extract);

  Words& words_;
  IntegerFunctions& functions_;
  LemmaPool& lemmas_;
  absl::flat_hash_map<TermId, TermId> images_;
  std::vector<TermId> translated_words_;
  std::vector<Equation> comparisons_;
};

}  // namespace rulesmith
