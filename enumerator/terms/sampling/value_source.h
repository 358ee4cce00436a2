#pragma once

#include <optional>
#include <span>
#include <vector>

#include "enumerator/terms/grammar/grammar.h"
#include "enumerator/terms/sampling/random.h"

namespace rulesmith {

/// Draws single values for the variables of a grammar or a formula. The values are biased towards
/// the constants and characters that occur in it.
class ValueSource {
 public:
  ValueSource(const Grammar& grammar, const TermStore& terms, Random& random);
  /// A source for the variables of a formula, given all its subterms.
  ValueSource(Terms parts, const TermStore& terms, Random& random);
  /// A source without a bias.
  explicit ValueSource(Random& random) : random_(random) { complete_alphabet(); }

  /// Uniform where the sort is finite; otherwise larger values are ever rarer.
  Value uniform(Sort sort);
  /// A boundary value, at which operators change their behaviour: zero, a power of two, an empty
  /// string.
  Value edge(Sort sort);
  /// A value that stands in a special relation to `other`: for example equal to it, its negation,
  /// a substring of it or its length.
  Value related(Sort sort, const Value& other);
  /// A string for regular expressions to be tried on, which may quote the strings of `point`.
  String probe(std::span<const Value> point);

 private:
  /// Records what an operator or a constant suggests about useful values.
  void note(const TermStore& terms, Operator head, TermId term);
  void complete_alphabet();
  Integer near_constant();
  Integer uniform_integer();
  Integer edge_integer();
  Integer edge_bits(uint32_t width);
  Integer related_number(const Integer& other);
  Integer related_bits(uint32_t width, const Integer& other);
  /// One character, one string constant, or a digit.
  String piece();
  /// From one to `most` pieces in a row.
  String pieces(int64_t most);
  String edge_string();
  String related_string(const String& other);
  ArrayValue array(Sort sort);
  Regex regex(int depth);

  // In compound_values.cpp.
  Value part(Sort sort);
  Compound collection(Sort sort);
  Compound constructed(Sort datatype, uint64_t height);
  Value related_compound(const Compound& other);
  std::optional<Value> part_of(const Value& whole, Sort sort);
  std::optional<Value> whole_with(const Value& inner, Sort sort);

  // In float_values.cpp.
  Float float_at(FloatFormat format, int64_t leading);
  Float near_constant(FloatFormat format);
  Float edge_float(FloatFormat format);
  Float related_float(FloatFormat format, const Float& other);

  Random& random_;
  std::vector<Integer> numbers_{0, 1};  // Also the numeric constants, and the moduli of operators.
  std::vector<String> words_;           // The string constants that are not empty.
  std::vector<Float> floats_;           // The constants that are finite.
  String alphabet_;
  bool uses_digits_ = false;  // Whether some operator treats digits apart from other characters.
  bool uses_codes_ = false;   // Whether some operator depends on the code points of characters.
};

}  // namespace rulesmith
