#pragma once

#include "enumerator/terms/grammar/grammar.h"
#include "enumerator/terms/sampling/random.h"

namespace rulesmith {

/// Draws single values for the variables of a grammar.
class ValueSource {
 public:
  ValueSource(const Grammar& grammar, const TermStore& terms, Random& random);
  /// For the variables of a formula, given all its `parts`.
  ValueSource(Terms parts, const TermStore& terms, Random& random);

  /// Uniform where the sort is finite; otherwise larger values are ever rarer.
  Value uniform(Sort sort);
  /// A value at which operators change their behaviour.
  Value edge(Sort sort);
  /// A value that stands in a special relation to `other`: equal, opposite, inside it, its length.
  Value related(Sort sort, const Value& other);
  /// A string for regular expressions to be tried on, made from the strings of `point` too.
  String probe(std::span<const Value> point);

 private:
  void note(const TermStore& terms, Operator head, TermId term);
  void complete_alphabet();
  Integer near_constant();
  Integer uniform_integer();
  Integer edge_integer();
  Integer edge_bits(uint32_t width);
  Integer related_number(const Integer& other);
  Integer related_bits(uint32_t width, const Integer& other);
  String piece();
  String pieces(int64_t most);
  String edge_string();
  String related_string(const String& other);
  ArrayValue array(Sort sort);
  Regex regex(int depth);

  Random& random_;
  std::vector<Integer> numbers_{0, 1};  // These, and the grammar's constants and indices.
  std::vector<String> words_;           // The grammar's constants.
  String alphabet_;
  bool uses_digits_ = false;
  bool uses_codes_ = false;
};

}  // namespace rulesmith
