#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/theory/compounds/compound_context.h"

namespace rulesmith {

/// Sequences, by reduction to strings.
///
/// Only `seq.unit` and `seq.nth` look at elements. The other operators just compare them, and so do
/// to a sequence what their counterparts do to its *spelling*: the string that has a *letter* for
/// each element. Hidden functions give the letters of elements and the spellings of unknown
/// sequences. The string solver chooses the spellings. It remains to see that two elements have the
/// same letter exactly if they are equal, and to read the spellings back.
///
/// This takes for granted that a model needs no more different elements of a sort in its sequences
/// than there are characters.
class Sequences {
 public:
  explicit Sequences(CompoundContext& base) : base_(base), terms_(base.terms) {}

  /// Is called with each term whose sort is a sequence.
  void add_value(TermId term);
  /// Is called with each operator on sequences, and each equality of two.
  void add_application(TermId term);
  /// As Compounds::check.
  void check(uint32_t depth, std::vector<Value>& values);

 private:
  /// The sequences of one sort.
  struct Family {
    std::vector<TermId> sequences;
    /// The elements that have been given a letter, with the string of that one character.
    std::map<TermId, TermId> letters;
    /// The constants among those take the first characters, in turn.
    char32_t next_character = 0;
  };

  Family& family_of(Sort sequence) { return families_[{sequence.depth(), sequence.code()}]; }
  TermId letter_of(TermId element);
  TermId spell(TermId sequence);
  TermId on_spellings(TermId application);
  void confine(TermId text, Sort element);
  std::map<char32_t, Value> match_letters(const Family& family, const std::vector<Value>& values);

  CompoundContext& base_;
  TermStore& terms_;
  std::map<std::pair<uint32_t, uint32_t>, Family> families_;  // By the depth and code of the sort.
  absl::flat_hash_map<TermId, TermId> spellings_;
};

}  // namespace rulesmith
