// The steps of `ext` for `str.contains`, `str.prefixof` and `str.suffixof`. They decide these from
// the syntax where they can. Otherwise they drop the parts of the text that cannot take part in a
// match, or use short lengths to turn the search into equalities.

#include "solver/rewriter/ext/arith/entailment.h"
#include "solver/rewriter/ext/expression.h"
#include "solver/rewriter/ext/steps.h"
#include "solver/rewriter/ext/strings/words.h"

namespace rulesmith::ext {
namespace {

/// The steps that hold for all three operators.
std::optional<Rewritten> by_lengths(ExtRewriter& ext, TermId text, TermId pattern) {
  // match:  (str.contains x y), and likewise for a prefix or a suffix y, where |y| >= |x|
  // result: (= x y)
  if (ext.entailment().proves(length(ext, pattern) >= length(ext, text))) {
    return Rewritten{Rewrite::ContainsLongPattern, ext.equal(text, pattern)};
  }

  // match:  (str.contains x y), and likewise for a prefix or a suffix y, where x has length 0 or 1
  // result: (or (= y "") (= x y))
  if (ext.entailment().proves(length(ext, text) <= 1)) {
    return Rewritten{Rewrite::ContainsInCharacter,
                     ext.make(Op::Or, {is_empty(ext, pattern), ext.equal(text, pattern)})};
  }
  return std::nullopt;
}

std::optional<Rewritten> containment(ExtRewriter& ext, TermId text, TermId pattern) {
  // match:  (str.contains x y), where y is made of parts of x, as in (str.contains (str.++ y z) y)
  // result: true
  if (must_contain(ext, text, pattern))
    return Rewritten{Rewrite::ContainsAlways, ext.boolean(true)};

  // match:  (str.contains x y), where y has a constant that x cannot have
  // result: false
  if (cannot_contain(ext, text, pattern)) {
    return Rewritten{Rewrite::ContainsNever, ext.boolean(false)};
  }
  if (const auto rewritten = by_lengths(ext, text, pattern)) return rewritten;

  Word word(ext, text);
  if (word.parts.size() < 2 || ext.terms.is_constant(text)) return std::nullopt;

  // match:  (str.contains (str.++ x y ...) z), where z has length 0 or 1
  // result: (or (str.contains x z) (str.contains y z) ...)
  if (ext.entailment().proves(length(ext, pattern) <= 1)) {
    TermList cases;
    for (const TermId part : word.parts)
      cases.push_back(ext.make(Op::StrContains, {part, pattern}));
    return Rewritten{Rewrite::ContainsCharacter, ext.make(Op::Or, cases)};
  }

  // match:  (str.contains (str.++ "A" x) (str.++ "B" y)), and likewise at the back
  // result: (str.contains x (str.++ "B" y))
  const Word sought(ext, pattern);
  for (const End end : {End::Front, End::Back}) {
    while (word.clashes_with(sought, end)) word.drop(end);
  }
  return Rewritten{Rewrite::ContainsTrimText, ext.make(Op::StrContains, {word.to_term(), pattern})};
}

/// `op` is StrPrefixOf or StrSuffixOf. The comments speak of prefixes, and suffixes mirror them.
std::optional<Rewritten> affix(ExtRewriter& ext, Op op, TermId pattern, TermId text) {
  const End end = op == Op::StrPrefixOf ? End::Front : End::Back;

  // match:  (str.prefixof (str.substr x 0 n) x)
  // result: true
  if (must_be_at_end(ext, text, pattern, end)) {
    return Rewritten{Rewrite::AffixAlways, ext.boolean(true)};
  }

  // match:  (str.prefixof (str.++ x "A" y) (str.++ x "B" z)), or a pattern that the text cannot
  //         contain
  // result: false
  Word sought(ext, pattern);
  Word word(ext, text);
  const size_t part_count = word.parts.size();
  sought.cancel(word, end);
  if (sought.clashes_with(word, end) || cannot_contain(ext, text, pattern)) {
    return Rewritten{Rewrite::AffixNever, ext.boolean(false)};
  }

  // match:  (str.prefixof (str.++ x y) (str.++ x z))
  // result: (str.prefixof y z)
  if (word.parts.size() < part_count) {
    return Rewritten{Rewrite::AffixCancel, ext.make(op, {sought.to_term(), word.to_term()})};
  }
  if (const auto rewritten = by_lengths(ext, text, pattern)) return rewritten;

  // match:  (str.prefixof x (str.++ y z)), where x is no longer than y
  // result: (str.prefixof x y)
  if (word.parts.size() > 1) {
    const TermId shorter = word.without(opposite(end));
    if (ext.entailment().proves(length(ext, pattern) <= length(ext, shorter))) {
      return Rewritten{Rewrite::AffixTrimText, ext.make(op, {pattern, shorter})};
    }
  }

  // match:  (str.prefixof x y), where y can only be a repetition of one character
  // result: (str.contains y x)
  if (repeats_one_character(ext.terms, text)) {
    return Rewritten{Rewrite::AffixOfRepetition, ext.make(Op::StrContains, {text, pattern})};
  }

  // match:  (str.prefixof x y), where x has length 0 or 1
  // result: (or (= x "") (= x (str.at y 0)))
  if (!ext.entailment().proves(length(ext, pattern) <= 1)) return std::nullopt;
  const TermId place = end == End::Front ? ext.integer(0) : length(ext, text) - 1;
  const TermId result = ext.make(
      Op::Or, {is_empty(ext, pattern), ext.equal(pattern, ext.make(Op::StrAt, {text, place}))});
  return Rewritten{Rewrite::AffixCharacter, result};
}

}  // namespace

std::optional<Rewritten> string_containment(ExtRewriter& ext, TermId term) {
  const Op op = ext.terms.op(term);
  const Terms arguments = ext.terms.arguments(term);
  if (op == Op::StrContains) return containment(ext, arguments[0], arguments[1]);
  if (op == Op::StrPrefixOf || op == Op::StrSuffixOf) {
    return affix(ext, op, arguments[0], arguments[1]);
  }
  return std::nullopt;
}

}  // namespace rulesmith::ext
