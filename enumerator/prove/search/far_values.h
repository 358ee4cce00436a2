#pragma once

#include "enumerator/prove/search/landmarks.h"
#include "enumerator/prove/search/trial.h"
#include "enumerator/terms/sampling/value_source.h"

namespace rulesmith {

/// Draws the values that a claim's own constants point to, and that are too large or too special
/// for a ValueSource: numbers next to its landmarks, strings of such lengths, and words that go
/// round its loops as often as they may, or once more.
class FarValues {
 public:
  FarValues(const Trial& trial, ValueSource& source, Random& random);

  /// Bounds on the length of a string, in rising order, for searches that each go further than the
  /// last. There are none if the claim gives no cause to go far.
  std::vector<size_t> reaches() const;
  const Integer& largest_number() const { return largest_; }

  /// A new value for a variable. A string has at most `reach` characters.
  Value draw(const Value& old, size_t reach);

 private:
  Integer near_landmark();
  size_t length(size_t reach);
  String filler(size_t count);
  String string(const String& old, size_t reach);
  void append_word(const Regex& regex, size_t reach, String& word, size_t& steps_left);

  const Trial& trial_;
  ValueSource& source_;
  Random& random_;
  std::vector<Integer> landmarks_;
  Integer largest_ = 1;
  /// Among the trial's parts.
  std::vector<size_t> integer_places_;
  std::vector<size_t> regex_places_;
  /// That of the longest string on which the claim can be evaluated in a fraction of a second.
  size_t longest_ = size_t{1} << 20;
  bool has_strings_ = false;
  /// Whether the claim looks at the digits of a number, so that a landmark may be an exponent.
  bool has_logarithm_ = false;
};

}  // namespace rulesmith
