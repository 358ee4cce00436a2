// The steps of `ext` for equalities of strings. What both sides share at an end is cancelled, and a
// part that the lengths force to be empty is taken out.

#include <algorithm>

#include "solver/rewriter/ext/arith/entailment.h"
#include "solver/rewriter/ext/expression.h"
#include "solver/rewriter/ext/steps.h"
#include "solver/rewriter/ext/strings/words.h"

namespace rulesmith::ext {
namespace {

/// Whether the words have the same parts apart from single characters, and differ in those. Some
/// character then occurs more often in one than in the other.
bool have_other_characters(const ExtRewriter& ext, const Word& a, const Word& b) {
  const auto other_parts = [&](const Word& word) {
    TermList parts;
    for (const TermId part : word.parts) {
      if (!word.is_character(part)) parts.push_back(part);
    }
    ext.normaliser.sort(parts);
    return parts;
  };
  return other_parts(a) == other_parts(b) && !std::ranges::is_permutation(a.parts, b.parts);
}

// match:  (= (str.++ x y ...) z), where the lengths of the sides can be equal only if y is empty
// result: (and (= y "") (= (str.++ x ...) z))
std::optional<Rewritten> without_empty_part(ExtRewriter& ext, TermId equality, const Word& word,
                                            const Word& other) {
  constexpr size_t kMostParts = 12;
  const bool says_just_that = other.parts.empty() && word.parts.size() == 1;
  if (says_just_that || word.parts.size() > kMostParts) return std::nullopt;

  for (size_t i = 0; i < word.parts.size(); ++i) {
    const TermId part = word.parts[i];
    if (!ext.entailment().excludes(equality, length(ext, part) > 0)) continue;
    Word shorter = word;
    shorter.parts.erase(shorter.parts.begin() + i);
    const TermId result =
        ext.make(Op::And, {is_empty(ext, part), ext.equal(shorter.to_term(), other.to_term())});
    return Rewritten{Rewrite::StrEqualEmptyPart, result};
  }
  return std::nullopt;
}

/// The steps that change the side `word` of `equality`, whose other side is `other`.
std::optional<Rewritten> simplify_side(ExtRewriter& ext, TermId equality, const Word& word,
                                       const Word& other) {
  const bool is_constant = ext.terms.is_constant(word.to_term());
  const TermId other_side = other.to_term();
  if (is_constant) return std::nullopt;
  if (const auto rewritten = without_empty_part(ext, equality, word, other)) return rewritten;
  if (!ext.terms.is_constant(other_side) || word.parts.size() < 2) return std::nullopt;

  // match:  (= (str.++ x y) "A"), for one character
  // result: (or (and (= x "") (= y "A")) (and (= x "A") (= y "")))
  if (word.is_character(other_side)) {
    const TermId empty = ext.terms.constant(String());
    const auto splits_as = [&](TermId first, TermId rest) {
      return ext.make(Op::And, {ext.equal(word.at(End::Front), first),
                                ext.equal(word.without(End::Front), rest)});
    };
    return Rewritten{Rewrite::StrEqualCharacter, ext.make(Op::Or, {splits_as(empty, other_side),
                                                                   splits_as(other_side, empty)})};
  }

  // match:  (= (str.++ y x) "AAA"), for a repetition of one character
  // result: the same with the parts sorted, (= (str.++ x y) "AAA")
  if (!repeats_one_character(ext.terms, other_side)) return std::nullopt;
  TermList sorted = word.parts;
  ext.normaliser.sort(sorted);
  return Rewritten{Rewrite::StrEqualRepetition, ext.equal(word.join(sorted), other_side)};
}

}  // namespace

std::optional<Rewritten> string_equality(ExtRewriter& ext, TermId term) {
  if (ext.terms.op(term) != Op::Equal) return std::nullopt;
  const Terms sides = ext.terms.arguments(term);
  Word left(ext, sides[0]);
  Word right(ext, sides[1]);
  const size_t part_count = left.parts.size();

  // match:  (= (str.++ x "A" y) (str.++ x "B" z)), and likewise at the back
  // result: false
  for (const End end : {End::Front, End::Back}) {
    left.cancel(right, end);
    if (left.clashes_with(right, end)) return Rewritten{Rewrite::StrEqualClash, ext.boolean(false)};
  }

  // match:  (= (str.++ x "A") (str.++ "B" x)), with the same parts except for single characters
  // result: false
  if (have_other_characters(ext, left, right)) {
    return Rewritten{Rewrite::StrEqualCharacterCounts, ext.boolean(false)};
  }

  // match:  (= (str.++ x y w) (str.++ x z w))
  // result: (= y z)
  if (left.parts.size() < part_count) {
    const TermId right_side = right.to_term();
    return Rewritten{Rewrite::StrEqualCancel, ext.equal(left.to_term(), right_side)};
  }

  // match:  (= x y), where one side cannot contain the other, as in (= (str.from_int n) "A")
  // result: false
  if (cannot_contain(ext, sides[0], sides[1]) || cannot_contain(ext, sides[1], sides[0])) {
    return Rewritten{Rewrite::StrEqualNotContained, ext.boolean(false)};
  }

  const std::optional<Rewritten> by_left = simplify_side(ext, term, left, right);
  return changes(by_left, term) ? by_left : simplify_side(ext, term, right, left);
}

}  // namespace rulesmith::ext
