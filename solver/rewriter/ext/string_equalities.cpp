// Equalities of strings: what both sides share is cancelled, and what must be empty is taken out.

#include <algorithm>

#include "solver/rewriter/ext/entailment.h"
#include "solver/rewriter/ext/expression.h"
#include "solver/rewriter/ext/forms.h"
#include "solver/rewriter/ext/words.h"

namespace rulesmith::ext {
namespace {

/// Both sides have the same unknown parts, but not the same characters.
bool have_other_letters(const Extender& x, const Word& a, const Word& b) {
  const auto unknowns = [&](const Word& word) {
    TermList parts;
    std::ranges::copy_if(word.parts, std::back_inserter(parts),
                         [&](TermId part) { return !word.is_character(part); });
    x.normaliser.sort(parts);
    return parts;
  };
  return unknowns(a) == unknowns(b) && !std::ranges::is_permutation(a.parts, b.parts);
}

/// Against a repetition of one character, the order of the parts does not matter.
TermId against_repetition(Extender& x, Word word, const Word& repetition) {
  x.normaliser.sort(word.parts);
  return x.equal(word.to_term(), repetition.to_term());
}

/// The first part of `word` is one of the few prefixes of a short constant.
TermId by_prefixes(Extender& x, const Word& word, const Word& constant) {
  TermList cases;
  for (size_t cut = 0; cut <= constant.parts.size(); ++cut) {
    cases.push_back(
        x.make(Op::And, {x.equal(word.parts[0], word.join(Terms(constant.parts).first(cut))),
                         x.equal(word.join(Terms(word.parts).subspan(1)),
                                 word.join(Terms(constant.parts).subspan(cut)))}));
  }
  return x.join(Op::Or, Sort::boolean(), cases);
}

/// What can be said by looking at `word` in the light of `other`. `term` if nothing.
TermId one_way(Extender& x, TermId term, const Word& word, const Word& other) {
  constexpr size_t kMostParts = 12;
  const TermId whole = word.to_term();
  const TermId opposite = other.to_term();
  if (x.terms.is_constant(whole)) return term;
  for (size_t i = 0; i < word.parts.size() && word.parts.size() <= kMostParts; ++i) {
    const TermId part = word.parts[i];
    if (other.parts.empty() && word.parts.size() == 1) break;
    if (!x.entailment().excludes(term, length(x, part) > 0)) continue;
    Word shorter = word;
    shorter.parts.erase(shorter.parts.begin() + i);
    return x.make(Op::And, {is_empty(x, part), x.equal(shorter.to_term(), opposite)});
  }
  if (!x.terms.is_constant(opposite) || word.parts.size() < 2) return term;
  if (other.parts.size() == 1 && other.is_character(opposite)) return by_prefixes(x, word, other);
  const bool repeats = alphabet_of(x.terms, opposite).value_or(String()).size() == 1;
  return repeats ? against_repetition(x, word, other) : term;
}

}  // namespace

TermId string_equality(Extender& x, TermId term) {
  if (x.terms.op(term) != Op::Equal) return term;
  const Terms sides = x.terms.arguments(term);
  Word a(x, sides[0]);
  Word b(x, sides[1]);
  const size_t count = a.parts.size();
  if (a.cancel(b, true) || a.cancel(b, false) || have_other_letters(x, a, b))
    return x.boolean(false);
  if (a.parts.size() < count) return x.equal(a.to_term(), b.to_term());
  if (cannot_contain(x, sides[0], sides[1]) || cannot_contain(x, sides[1], sides[0]))
    return x.boolean(false);
  const TermId result = one_way(x, term, a, b);
  return result != term ? result : one_way(x, term, b, a);
}

}  // namespace rulesmith::ext
