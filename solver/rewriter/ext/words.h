#pragma once

#include "solver/rewriter/ext/extender.h"

namespace rulesmith::ext {

/// A string term as the list of its parts, with each short constant split into its characters.
class Word {
 public:
  Word(Extender& x, TermId text);

  TermId to_term() const { return join(parts); }
  TermId join(Terms some) const { return x_.join(Op::StrConcat, Sort::string(), some); }
  bool is_character(TermId part) const {
    return x_.terms.is_constant(part) && x_.terms.value(part).string().size() == 1;
  }
  /// The part at one end, of a word that has some.
  TermId end(bool at_front) const { return at_front ? parts.front() : parts.back(); }
  void drop_end(bool at_front) { parts.erase(at_front ? parts.begin() : parts.end() - 1); }
  /// Takes the parts that they share off one end of both. Returns whether they then have different
  /// characters there.
  bool cancel(Word& other, bool at_front);

  TermList parts;

 private:
  Extender& x_;
};

/// All characters that a value of the term can have, sorted, if they are known.
std::optional<String> alphabet_of(const TermStore& terms, TermId text);

/// What the syntax shows of containment. `false` shows nothing.
bool must_contain(Extender& x, TermId whole, TermId part);
bool cannot_contain(Extender& x, TermId whole, TermId part);

inline TermId is_empty(Extender& x, TermId text) {
  return x.equal(text, x.terms.constant(String()));
}

}  // namespace rulesmith::ext
