// The steps of `ext` for `str.replace`, `str.indexof`, `str.++` and `str.to_int`. Where the lengths
// leave a search only a few places to match, it becomes an `ite` on equalities, which is far
// cheaper to reason about. Otherwise it loses the parts of the text that cannot hold the first
// match.

#include <algorithm>
#include <cassert>
#include <string_view>
#include <utility>

#include "solver/rewriter/ext/arith/entailment.h"
#include "solver/rewriter/ext/expression.h"
#include "solver/rewriter/ext/steps.h"
#include "solver/rewriter/ext/strings/words.h"

namespace rulesmith::ext {
namespace {

class Replace {
 public:
  Replace(ExtRewriter& ext, Terms arguments)
      : ext_(ext),
        text_(arguments[0]),
        pattern_(arguments[1]),
        replacement_(arguments[2]),
        occurs_(ext.rewrite(ext.make(Op::StrContains, {text_, pattern_}))) {}

  std::optional<Rewritten> find_step() {
    // match:  (str.replace x y z), where x does not contain y
    // result: x
    if (occurs_ == ext_.boolean(false)) return Rewritten{Rewrite::ReplaceAbsent, text_};
    if (const std::optional<Rewritten> rewritten = by_lengths()) return rewritten;

    // match:  (str.replace (str.++ y x) y z)
    // result: (str.++ z x)
    Word rest(ext_, text_);
    Word sought(ext_, pattern_);
    rest.cancel(sought, End::Front);
    if (sought.parts.empty()) {
      return Rewritten{Rewrite::ReplacePrefix, concat(replacement_, rest.to_term())};
    }

    if (!ext_.terms.is_constant(text_)) return in_concatenation();
    if (ext_.terms.is_constant(pattern_)) return in_constant();
    return std::nullopt;
  }

 private:
  TermId concat(TermId a, TermId b) { return ext_.make(Op::StrConcat, {a, b}); }
  TermId replace_in(TermId text) {
    return ext_.make(Op::StrReplace, {text, pattern_, replacement_});
  }

  std::optional<Rewritten> by_lengths() {
    const TermId if_whole = ext_.ite(ext_.equal(text_, pattern_), replacement_, text_);
    const Expression text_size = length(ext_, text_);
    const Expression pattern_size = length(ext_, pattern_);

    // match:  (str.replace x y z), where y is no shorter than x
    // result: (ite (= x y) z x)
    if (ext_.entailment().proves(pattern_size >= text_size)) {
      return Rewritten{Rewrite::ReplaceLongPattern, if_whole};
    }

    // match:  (str.replace x y z), where y is either empty or no shorter than x
    // result: (ite (= y "") (str.++ z x) (ite (= x y) z x))
    if (!ext_.entailment().refutes(pattern_size > 0 && pattern_size < text_size))
      return std::nullopt;
    const TermId if_empty = concat(replacement_, text_);
    return Rewritten{Rewrite::ReplaceEmptyOrLong,
                     ext_.ite(is_empty(ext_, pattern_), if_empty, if_whole)};
  }

  // match:  (str.replace "ABC" "B" z), for constants
  // result: (str.++ "A" z "C")
  Rewritten in_constant() {
    const String& text = ext_.terms.value(text_).string();
    const String& pattern = ext_.terms.value(pattern_).string();
    const size_t place = text.find(pattern);
    assert(place != String::npos);  // Or `occurs_` would be false.
    const TermId before = ext_.terms.constant(text.substr(0, place));
    const TermId after = ext_.terms.constant(text.substr(place + pattern.size()));
    return {Rewrite::ReplaceInConstant, ext_.make(Op::StrConcat, {before, replacement_, after})};
  }

  std::optional<Rewritten> in_concatenation() {
    const Word word(ext_, text_);
    if (word.parts.size() < 2) return std::nullopt;

    // match:  (str.replace (str.++ x w) y z), where x contains y if the whole text does
    // result: (str.++ (str.replace x y z) w)
    const TermId before_last = word.without(End::Back);
    if (ext_.rewrite(ext_.make(Op::StrContains, {before_last, pattern_})) == occurs_) {
      return Rewritten{Rewrite::ReplaceLiftLast,
                       concat(replace_in(before_last), word.at(End::Back))};
    }

    // match:  (str.replace (str.++ "A" x) (str.++ "B" y) z)
    // result: (str.++ "A" (str.replace x (str.++ "B" y) z))
    if (!word.clashes_with(Word(ext_, pattern_), End::Front)) return std::nullopt;
    const TermId rest = replace_in(word.without(End::Front));
    return Rewritten{Rewrite::ReplaceLiftFirst, concat(word.at(End::Front), rest)};
  }

  ExtRewriter& ext_;
  TermId text_;
  TermId pattern_;
  TermId replacement_;
  TermId occurs_;  // The normal form of the formula that the text contains the pattern.
};

std::optional<Rewritten> index_of(ExtRewriter& ext, Terms arguments) {
  const TermId text = arguments[0];
  const TermId pattern = arguments[1];
  const Expression start(ext, arguments[2]);
  // How far after the start a match could still begin.
  const Expression slack = length(ext, text) - length(ext, pattern) - start;
  const TermId not_found = ext.integer(-1);
  Entailment& entailment = ext.entailment();

  // match:  (str.indexof x y i), where y has no room from i on, or x does not contain y
  // result: -1
  if (entailment.refutes(start >= 0 && slack >= 0) ||
      ext.holds(ext.negation(ext.make(Op::StrContains, {text, pattern})))) {
    return Rewritten{Rewrite::IndexofAbsent, not_found};
  }

  // match:  (str.indexof x "" i)
  // result: (ite (<= 0 i |x|) i -1)
  const TermId if_empty = ext.ite(start >= 0 && start <= length(ext, text), start, not_found);
  if (ext.normaliser.is(pattern, Element::Empty)) return Rewritten{Rewrite::IndexofEmpty, if_empty};

  if (entailment.refutes(start >= 0 && slack >= 1 && length(ext, pattern) >= 1)) {
    // match:  (str.indexof x y i), where y has room only at i = 0
    // result: (ite (and (= i 0) (str.prefixof y x)) 0 -1)
    if (entailment.refutes(start >= 1 && slack >= 0)) {
      const Expression is_prefix(ext, ext.make(Op::StrPrefixOf, {pattern, text}));
      return Rewritten{Rewrite::IndexofOnlyAtZero,
                       ext.ite(start.is(0) && is_prefix, ext.integer(0), not_found)};
    }

    // match:  (str.indexof x y i), where y is empty or has room only at i
    // result: (ite (= y "") (str.indexof x "" i) (ite (= (str.substr x i |x|) y) i -1))
    const TermId suffix = ext.make(Op::StrSubstr, {text, start, length(ext, text)});
    const TermId otherwise = ext.ite(ext.equal(suffix, pattern), start, not_found);
    return Rewritten{Rewrite::IndexofOnlyAtStart,
                     ext.ite(is_empty(ext, pattern), if_empty, otherwise)};
  }
  if (!ext.normaliser.is_number(start, 0)) return std::nullopt;

  // match:  (str.indexof x y 0), where y is a prefix of x
  // result: 0
  if (ext.holds(ext.make(Op::StrPrefixOf, {pattern, text}))) {
    return Rewritten{Rewrite::IndexofPrefix, start};
  }

  // match:  (str.indexof (str.++ x z) y 0), where x contains y
  // result: (str.indexof x y 0)
  const TermId before_last = Word(ext, text).without(End::Back);
  if (!must_contain(ext, before_last, pattern)) return std::nullopt;
  return Rewritten{Rewrite::IndexofDropLast,
                   ext.make(Op::StrIndexOf, {before_last, pattern, start})};
}

// match:  (str.++ ... y x ...), where x and y can only be repetitions of the same character
// result: (str.++ ... x y ...), if x precedes y
Rewritten sort_repetitions(ExtRewriter& ext, TermId term) {
  TermList parts = ext.operands(Op::StrConcat, term);
  for (size_t i = 1; i < parts.size(); ++i) {
    if (!ext.normaliser.precedes(parts[i], parts[i - 1])) continue;
    const bool do_commute =
        repeats_one_character(ext.terms, parts[i]) &&
        alphabet_of(ext.terms, parts[i]) == alphabet_of(ext.terms, parts[i - 1]);
    if (do_commute) std::swap(parts[i - 1], parts[i]);
  }
  return {Rewrite::ConcatSortRepetitions, ext.make(Op::StrConcat, parts)};
}

// match:  (str.to_int x), where x can have no digit, or must have another character
// result: -1
std::optional<Rewritten> to_int(ExtRewriter& ext, TermId text) {
  constexpr std::u32string_view kDigits = U"0123456789";
  const auto has_other_character = [&](TermId part) {
    return ext.terms.is_constant(part) &&
           ext.terms.value(part).string().find_first_not_of(kDigits) != String::npos;
  };
  const std::optional<String> alphabet = alphabet_of(ext.terms, text);
  const bool has_no_digit = alphabet && alphabet->find_first_of(kDigits) == String::npos;
  if (has_no_digit || std::ranges::any_of(ext.operands(Op::StrConcat, text), has_other_character)) {
    return Rewritten{Rewrite::ToIntOfNoNumeral, ext.integer(-1)};
  }
  return std::nullopt;
}

}  // namespace

std::optional<Rewritten> string_function(ExtRewriter& ext, TermId term) {
  const Terms arguments = ext.terms.arguments(term);
  switch (ext.terms.op(term)) {
    case Op::StrReplace: return Replace(ext, arguments).find_step();
    case Op::StrIndexOf: return index_of(ext, arguments);
    case Op::StrConcat: return sort_repetitions(ext, term);
    case Op::StrToInt: return to_int(ext, arguments[0]);
    default: return std::nullopt;
  }
}

}  // namespace rulesmith::ext
