// Substrings, replacement and search. Where lengths leave one of them only a few cases, it becomes
// an if-then-else, which is far cheaper to reason about.

#include <algorithm>

#include "solver/rewriter/ext/entailment.h"
#include "solver/rewriter/ext/expression.h"
#include "solver/rewriter/ext/forms.h"
#include "solver/rewriter/ext/words.h"

namespace rulesmith::ext {
namespace {

TermId concatenate(Extender& x, TermId a, TermId b) { return x.make(Op::StrConcat, {a, b}); }

class Substring {
 public:
  Substring(Extender& x, TermId term)
      : x_(x),
        term_(term),
        text_(x.terms.argument(term, 0)),
        start_(x, x.terms.argument(term, 1)),
        count_(x, x.terms.argument(term, 2)),
        size_(length(x, text_)),
        is_some_(start_ >= 0 && count_ >= 1 && start_ < size_) {}

  TermId simplified() {
    if (x_.entailment().refutes(is_some_)) return empty();
    const bool starts_at_zero = x_.normaliser.is_number(start_, 0);
    if (!x_.terms.is_constant(start_) && matters_only_if(start_ <= 0))
      return unless_empty(start_.is(0), slice(text_, x_.integer(0), count_));
    if (matters_only_if(start_ + count_ >= size_)) {
      // Any count that reaches the end is as good as any other.
      const TermId rest = starts_at_zero ? text_ : slice(text_, start_, size_);
      const bool has_some = x_.entailment().refutes(count_ < 1 && start_ >= 0 && start_ < size_);
      if (rest != term_ && x_.rewrite(size_) != count_)
        return has_some ? rest : unless_empty(count_ >= 1, rest);
      if (starts_at_zero) return text_;
    } else if (!x_.terms.is_constant(count_) && matters_only_if(count_ <= 1)) {
      return unless_empty(count_ >= 1, slice(text_, start_, x_.integer(1)));
    }
    if (x_.terms.is_constant(text_) && matters_only_if(start_ <= 1) &&
        !x_.terms.is_constant(start_))
      return x_.ite(start_.is(0), slice(text_, x_.integer(0), count_),
                    unless_empty(start_.is(1), slice(text_, x_.integer(1), count_)));
    if (x_.terms.op(text_) == Op::StrSubstr) return of_substring();
    return x_.terms.op(text_) == Op::StrConcat ? of_concatenation() : term_;
  }

 private:
  TermId empty() const { return x_.terms.constant(String()); }
  TermId slice(TermId text, TermId start, TermId count) {
    return x_.make(Op::StrSubstr, {text, start, count});
  }
  TermId unless_empty(TermId condition, TermId text) { return x_.ite(condition, text, empty()); }
  /// Whether the substring is empty wherever `condition` is false.
  bool matters_only_if(const Expression& condition) {
    return x_.entailment().refutes(is_some_ && !condition);
  }

  TermId of_substring() {
    const Terms inner = x_.terms.arguments(text_);
    const Expression offset(x_, inner[1]);
    const Expression left = Expression(x_, inner[2]) - start_;
    if (matters_only_if(left >= count_))
      return unless_empty(offset >= 0 && start_ >= 0 && left >= 1,
                          slice(inner[0], offset + start_, count_));
    if (matters_only_if(left <= count_))
      return unless_empty(offset >= 0 && start_ >= 0 && count_ >= 1,
                          slice(inner[0], offset + start_, left));
    return term_;
  }

  TermId of_concatenation() {
    const Word word(x_, text_);
    const TermId first = word.parts.front();
    const TermId rest = word.join(Terms(word.parts).subspan(1));
    const TermId front = word.join(Terms(word.parts).first(word.parts.size() - 1));
    const Expression skipped = length(x_, first);
    if (matters_only_if(start_ + count_ <= length(x_, front))) return slice(front, start_, count_);
    if (matters_only_if(start_ >= skipped)) return slice(rest, start_ - skipped, count_);
    if (x_.normaliser.is_number(start_, 0) && x_.entailment().proves(count_ >= skipped))
      return concatenate(x_, first, slice(rest, start_, count_ - skipped));
    if (!word.is_character(first)) return term_;
    const TermId from_first =
        unless_empty(count_ >= 1, concatenate(x_, first, slice(rest, x_.integer(0), count_ - 1)));
    return word.parts.size() > 3
               ? term_
               : x_.ite(start_.is(0), from_first, slice(rest, start_ - 1, count_));
  }

  Extender& x_;
  TermId term_;
  TermId text_;
  Expression start_;
  Expression count_;
  Expression size_;
  Expression is_some_;
};

TermId replacement(Extender& x, TermId term) {
  const Terms arguments = x.terms.arguments(term);
  const TermId text = arguments[0];
  const TermId pattern = arguments[1];
  const TermId other = arguments[2];
  const auto replace_in = [&](TermId part) {
    return x.make(Op::StrReplace, {part, pattern, other});
  };
  const TermId occurs = x.rewrite(x.make(Op::StrContains, {text, pattern}));
  if (occurs == x.boolean(false)) return text;
  const TermId unless_whole = x.ite(x.equal(text, pattern), other, text);
  if (x.entailment().proves(length(x, pattern) >= length(x, text))) return unless_whole;
  if (x.entailment().refutes(length(x, pattern) > 0 && length(x, pattern) < length(x, text)))
    return x.ite(is_empty(x, pattern), concatenate(x, other, text), unless_whole);

  Word word(x, text);
  Word sought(x, pattern);
  if (!word.cancel(sought, true) && sought.parts.empty())
    return concatenate(x, other, word.to_term());
  if (x.terms.is_constant(text) && x.terms.is_constant(pattern)) {
    const String& whole = x.terms.value(text).string();
    const size_t place = whole.find(x.terms.value(pattern).string());
    return x.make(Op::StrConcat,
                  {x.terms.constant(whole.substr(0, place)), other,
                   x.terms.constant(whole.substr(place + x.terms.value(pattern).string().size()))});
  }
  const Word all(x, text);
  if (all.parts.size() < 2 || x.terms.is_constant(text)) return term;
  const TermId front = all.join(Terms(all.parts).first(all.parts.size() - 1));
  if (x.rewrite(x.make(Op::StrContains, {front, pattern})) == occurs)
    return concatenate(x, replace_in(front), all.parts.back());
  const TermId first = Word(x, pattern).parts.front();
  if (all.is_character(all.parts[0]) && all.is_character(first) && all.parts[0] != first)
    return concatenate(x, all.parts[0], replace_in(all.join(Terms(all.parts).subspan(1))));
  return term;
}

TermId search(Extender& x, TermId term) {
  const Terms arguments = x.terms.arguments(term);
  const TermId text = arguments[0];
  const TermId pattern = arguments[1];
  const Expression start(x, arguments[2]);
  const Expression slack = length(x, text) - length(x, pattern) - start;
  const TermId nowhere = x.integer(-1);
  if (x.entailment().refutes(start >= 0 && slack >= 0) ||
      x.holds(x.negation(x.make(Op::StrContains, {text, pattern}))))
    return nowhere;
  const TermId if_empty = x.ite(start >= 0 && start <= length(x, text), start, nowhere);
  if (x.normaliser.is(pattern, Element::Empty)) return if_empty;
  // There is only one place where a pattern that is not empty can be.
  if (x.entailment().refutes(start >= 0 && slack >= 1 && length(x, pattern) >= 1)) {
    if (x.entailment().refutes(start >= 1 && slack >= 0))
      return x.ite(start.is(0) && Expression(x, x.make(Op::StrPrefixOf, {pattern, text})),
                   x.integer(0), nowhere);
    const TermId there = x.make(Op::StrSubstr, {text, start, length(x, text)});
    return x.ite(is_empty(x, pattern), if_empty, x.ite(x.equal(there, pattern), start, nowhere));
  }
  if (!x.normaliser.is_number(start, 0)) return term;
  if (x.holds(x.make(Op::StrPrefixOf, {pattern, text}))) return start;
  Word word(x, text);
  word.drop_end(false);
  return must_contain(x, word.to_term(), pattern)
             ? x.make(Op::StrIndexOf, {word.to_term(), pattern, start})
             : term;
}

/// Neighbours that can only repeat one and the same character commute, and so are sorted.
TermId concatenation(Extender& x, TermId term) {
  TermList parts = x.operands(Op::StrConcat, term);
  for (size_t i = 1; i < parts.size(); ++i) {
    if (!x.normaliser.precedes(parts[i], parts[i - 1])) continue;
    const std::optional<String> letters = alphabet_of(x.terms, parts[i]);
    if (letters && letters->size() == 1 && letters == alphabet_of(x.terms, parts[i - 1]))
      std::swap(parts[i - 1], parts[i]);
  }
  return x.make(Op::StrConcat, parts);
}

TermId conversion(Extender& x, TermId term) {
  const auto is_no_digit = [&](TermId part) {
    return x.terms.is_constant(part) &&
           x.terms.value(part).string().find_first_not_of(U"0123456789") != String::npos;
  };
  const TermId text = x.terms.argument(term, 0);
  const std::optional<String> letters = alphabet_of(x.terms, text);
  const bool has_no_digit = letters && letters->find_first_of(U"0123456789") == String::npos;
  return has_no_digit || std::ranges::any_of(x.operands(Op::StrConcat, text), is_no_digit)
             ? x.integer(-1)
             : term;
}

}  // namespace

TermId string_function(Extender& x, TermId term) {
  switch (x.terms.op(term)) {
    case Op::StrSubstr: return Substring(x, term).simplified();
    case Op::StrReplace: return replacement(x, term);
    case Op::StrIndexOf: return search(x, term);
    case Op::StrConcat: return concatenation(x, term);
    case Op::StrToInt: return conversion(x, term);
    default: return term;
  }
}

}  // namespace rulesmith::ext
