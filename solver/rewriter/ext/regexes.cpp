// Regular expressions, and membership in them.

#include <algorithm>

#include "solver/eval/evaluator.h"
#include "solver/eval/regex_matching.h"
#include "solver/rewriter/ext/forms.h"
#include "solver/rewriter/ext/words.h"
#include "solver/term/traversal.h"

namespace rulesmith::ext {
namespace {

/// When the expression accepts the empty string.
TermId accepts_empty(Extender& x, TermId expression) {
  const Operator head = x.terms.head(expression);
  TermList parts;
  for (const TermId part : x.terms.arguments(expression))
    parts.push_back(x.terms.sort(part) == Sort::regex()
                        ? x.make(Op::StrInRe, {x.terms.constant(String()), part})
                        : part);
  switch (head.op) {
    case Op::ReStar: return x.boolean(true);
    case Op::ReRange: return x.boolean(false);
    case Op::ReConcat: return x.make(Op::And, parts);
    case Op::ReLoop: return head.indices[0] == 0 ? x.boolean(true) : parts[0];
    default: return kNoTerm;
  }
}

/// A concatenation of single characters and of `re.all` only bounds the length.
TermId by_length(Extender& x, TermId text, Terms parts) {
  const auto count = [&](Op op) {
    return std::ranges::count(parts, op, [&](TermId part) { return x.terms.op(part); });
  };
  if (count(Op::ReAllChar) + count(Op::ReAll) != std::ssize(parts)) return kNoTerm;
  return x.make(count(Op::ReAll) > 0 ? Op::Ge : Op::Equal,
                {x.make(Op::StrLen, {text}), x.integer(count(Op::ReAllChar))});
}

/// Takes off one end of the string and of the expression what they must both have there.
TermId without_ends(Extender& x, TermId term, TermList parts) {
  Word text(x, x.terms.argument(term, 0));
  for (const bool at_front : {true, false}) {
    TermId& end = at_front ? parts.front() : parts.back();
    const size_t count = text.parts.size();
    if (count == 0) break;
    if (x.terms.op(end) == Op::ReAllChar && text.is_character(text.end(at_front))) {
      text.drop_end(at_front);
      end = x.terms.element(Element::EmptyWord, Sort::regex());
    } else if (x.terms.op(end) == Op::StrToRe) {
      Word word(x, x.terms.argument(end, 0));
      if (text.cancel(word, at_front)) return x.boolean(false);
      end = x.make(Op::StrToRe, {word.to_term()});
    }
  }
  return x.make(Op::StrInRe, {text.to_term(), x.join(Op::ReConcat, Sort::regex(), parts)});
}

TermId membership(Extender& x, TermId term) {
  const TermId text = x.terms.argument(term, 0);
  const TermId expression = x.terms.argument(term, 1);
  const Op op = x.terms.op(expression);
  if (op == Op::ReUnion || op == Op::ReInter) {
    TermList parts = x.operands(op, expression);
    for (TermId& part : parts) part = x.make(Op::StrInRe, {text, part});
    return x.make(op == Op::ReUnion ? Op::Or : Op::And, parts);
  }
  const TermList parts = x.operands(Op::ReConcat, expression);
  const TermId decided = x.normaliser.is(text, Element::Empty) ? accepts_empty(x, expression)
                                                               : by_length(x, text, parts);
  return decided != kNoTerm ? decided : without_ends(x, term, parts);
}

/// A small expression without variables may turn out to be one of the simplest languages.
TermId as_simple_language(Extender& x, TermId term) {
  constexpr uint32_t kLargest = 12;
  if (!x.terms.is_ground(term) || x.measure(term).size > kLargest ||
      x.terms.op(term) == Op::StrToRe)
    return term;
  bool has_long_loop = false;
  for_each_subterm(x.terms, term, [&](TermId part) {
    has_long_loop |= x.terms.op(part) == Op::ReLoop && x.terms.head(part).indices[1] > 3;
  });
  if (has_long_loop) return term;
  const Regex language = evaluate(x.terms, term).regex();
  TermList candidates{x.make(Op::ReNone, Terms()), x.make(Op::ReAll, Terms()),
                      x.terms.element(Element::EmptyWord, Sort::regex())};
  for_each_subterm(x.terms, term, [&](TermId part) {
    if (x.terms.sort(part) == Sort::regex()) candidates.push_back(part);
  });
  return *std::ranges::find_if(candidates, [&](TermId candidate) {
    return candidate == term || same_language(evaluate(x.terms, candidate).regex(), language);
  });
}

}  // namespace

TermId regex(Extender& x, TermId term) {
  if (x.terms.op(term) == Op::StrInRe) return membership(x, term);
  return x.terms.sort(term) == Sort::regex() ? as_simple_language(x, term) : term;
}

}  // namespace rulesmith::ext
