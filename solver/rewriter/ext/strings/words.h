#pragma once

#include <cassert>
#include <cstdint>
#include <optional>

#include "solver/rewriter/ext/ext_rewriter.h"

// What the steps for strings share: a concatenation as a list, and what the syntax of a string term
// shows about its characters.

namespace rulesmith::ext {

enum class End : uint8_t { Front, Back };

constexpr End opposite(End end) { return end == End::Front ? End::Back : End::Front; }

/// A string term as the list of its parts, with each short constant split into its characters.
class Word {
 public:
  Word(ExtRewriter& ext, TermId text);

  TermId to_term() const { return join(parts); }
  /// The concatenation of `some` parts, of which there may be none.
  TermId join(Terms some) const { return ext_.join(Op::StrConcat, Sort::string(), some); }
  /// The concatenation of all parts but the one at `end`.
  TermId without(End end) const;

  /// Whether `term` is a constant of one character.
  bool is_character(TermId term) const {
    return ext_.terms.is_constant(term) && ext_.terms.value(term).string().size() == 1;
  }
  TermId at(End end) const {
    assert(!parts.empty());
    return end == End::Front ? parts.front() : parts.back();
  }
  void drop(End end) {
    assert(!parts.empty());
    parts.erase(end == End::Front ? parts.begin() : parts.end() - 1);
  }

  /// Takes the parts that the two words share at `end` off both.
  void cancel(Word& other, End end);
  /// Whether the two words have different characters at `end`.
  bool clashes_with(const Word& other, End end) const;

  TermList parts;

 private:
  ExtRewriter& ext_;
};

/// All characters that a value of `text` can have, sorted, if they are known.
std::optional<String> alphabet_of(const TermStore& terms, TermId text);
/// Whether `text` can only be a repetition of one character, perhaps an empty one.
bool repeats_one_character(const TermStore& terms, TermId text);

/// Whether the syntax shows that `whole` always contains `part`, or that it never does.
bool must_contain(ExtRewriter& ext, TermId whole, TermId part);
bool cannot_contain(ExtRewriter& ext, TermId whole, TermId part);
/// Whether the syntax shows that `part` is always a prefix of `whole`, or for End::Back a suffix.
bool must_be_at_end(ExtRewriter& ext, TermId whole, TermId part, End end);

/// The formula that `text` is empty.
inline TermId is_empty(ExtRewriter& ext, TermId text) {
  return ext.equal(text, ext.terms.constant(String()));
}

}  // namespace rulesmith::ext
