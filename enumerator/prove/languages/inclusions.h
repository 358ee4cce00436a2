#pragma once

#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/term/regex.h"
#include "solver/term/term_store.h"

// Inclusions between regular expressions that have variables.
//
// The alphabet gets a new letter for each *opaque* expression: a variable, the word of an unknown
// string, or an operator such as intersection with a variable below it. Let h map a word over the
// larger alphabet to the language that results when each new letter is replaced by the value of its
// expression. h is monotone, and commutes with union, concatenation and star. So an inclusion
// between two languages over the larger alphabet, which an automaton decides, holds whatever the
// variables are. For those three operators alone, this finds every law of Kleene algebra.
//
// An expression e gets two such languages, both of which h maps to the value of e. The *lean* one
// is for the smaller side of an inclusion. The *rich* one is for the larger side, and also has the
// words that are known to stand for parts of e: `re.all` takes every new letter, for example.

namespace rulesmith {

class Inclusions {
 public:
  /// Everything that is proved holds at the points that meet `condition`. It and all other terms
  /// that this class is given must be in the normal form of `std`, and call no defined function.
  Inclusions(TermStore& terms, TermId condition);

  /// True only if each word of `part` is a word of `whole`. The work is bounded.
  bool is_within(TermId part, TermId whole);
  bool are_equal(TermId a, TermId b) { return is_within(a, b) && is_within(b, a); }

 private:
  struct Images {
    Regex lean;
    Regex rich;
  };

  Images images_of(TermId expression);
  Images translate(TermId expression);
  Images translate_word(TermId text);
  Images translate_loop(TermId loop, uint32_t low, uint32_t high);
  Images translate_opaque(TermId expression);
  Regex letter_for(TermId opaque);

  TermStore& terms_;
  /// For an expression, the lean languages of those that the condition says are within it.
  absl::flat_hash_map<TermId, std::vector<Regex>> assumed_parts_;
  absl::flat_hash_map<TermId, char32_t> letters_;
  absl::flat_hash_map<TermId, Images> images_;
  absl::flat_hash_map<std::pair<TermId, TermId>, bool> answers_;
};

}  // namespace rulesmith
