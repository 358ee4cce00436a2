// The steps of `ext` for regular expressions and membership. A membership is taken apart along the
// expression, as far as that needs no search. A small expression without variables is compared, as
// a language, with a few simpler ones.

#include <algorithm>

#include "solver/eval/evaluator.h"
#include "solver/eval/regex_matching.h"
#include "solver/rewriter/ext/steps.h"
#include "solver/rewriter/ext/strings/words.h"
#include "solver/term/traversal.h"

namespace rulesmith::ext {
namespace {

TermList memberships(ExtRewriter& ext, TermId text, Terms expressions) {
  TermList formulas;
  for (const TermId expression : expressions) {
    formulas.push_back(ext.make(Op::StrInRe, {text, expression}));
  }
  return formulas;
}

// match:  (str.in_re "" r), where r is a star, a range, a concatenation or a loop
// result: true for a star or a loop from 0, false for a range, and else that "" is in each operand
std::optional<Rewritten> membership_of_empty(ExtRewriter& ext, TermId empty, TermId expression) {
  const Operator head = ext.terms.head(expression);
  const Terms operands = ext.terms.arguments(expression);
  TermId result = kNoTerm;
  switch (head.op) {
    case Op::ReStar: result = ext.boolean(true); break;
    case Op::ReRange: result = ext.boolean(false); break;
    case Op::ReConcat: result = ext.make(Op::And, memberships(ext, empty, operands)); break;
    case Op::ReLoop:
      result = head.indices[0] == 0 ? ext.boolean(true) : memberships(ext, empty, operands)[0];
      break;
    default: return std::nullopt;
  }
  return Rewritten{Rewrite::EmptyInRegex, result};
}

// match:  (str.in_re x (re.++ ...)), whose operands are n times re.allchar, and perhaps re.all
// result: (= |x| n), or with re.all (>= |x| n)
std::optional<Rewritten> membership_by_length(ExtRewriter& ext, TermId text, Terms factors) {
  const auto count = [&](Op op) {
    return std::ranges::count(factors, op, [&](TermId factor) { return ext.terms.op(factor); });
  };
  const auto characters = count(Op::ReAllChar);
  const auto gaps = count(Op::ReAll);
  if (characters + gaps != std::ssize(factors)) return std::nullopt;
  const TermId result = ext.make(gaps > 0 ? Op::Ge : Op::Equal,
                                 {ext.make(Op::StrLen, {text}), ext.integer(characters)});
  return Rewritten{Rewrite::InRegexByLength, result};
}

/// `factors` are the operands of the expression's concatenation, or the expression alone.
Rewritten cancel_ends(ExtRewriter& ext, TermId text, TermList factors) {
  Word word(ext, text);
  for (const End end : {End::Front, End::Back}) {
    if (word.parts.empty()) break;
    TermId& factor = end == End::Front ? factors.front() : factors.back();
    if (ext.terms.op(factor) == Op::ReAllChar && word.is_character(word.at(end))) {
      word.drop(end);
      factor = ext.terms.element(Element::EmptyWord, Sort::regex());
    } else if (ext.terms.op(factor) == Op::StrToRe) {
      Word required(ext, ext.terms.argument(factor, 0));
      word.cancel(required, end);
      // match:  (str.in_re (str.++ "A" x) (re.++ (str.to_re "B") r)), and likewise at the back
      // result: false
      if (word.clashes_with(required, end)) return {Rewrite::InRegexClash, ext.boolean(false)};
      factor = ext.make(Op::StrToRe, {required.to_term()});
    }
  }

  // match:  (str.in_re (str.++ y x) (re.++ (str.to_re y) r)), or a character against re.allchar,
  //         and likewise at the back
  // result: (str.in_re x r)
  const TermId result =
      ext.make(Op::StrInRe, {word.to_term(), ext.join(Op::ReConcat, Sort::regex(), factors)});
  return {Rewrite::InRegexCancel, result};
}

Rewritten membership(ExtRewriter& ext, TermId text, TermId expression) {
  // match:  (str.in_re x (re.union r s ...)), and likewise re.inter
  // result: (or (str.in_re x r) (str.in_re x s) ...), and likewise `and`
  const Op op = ext.terms.op(expression);
  if (op == Op::ReUnion || op == Op::ReInter) {
    const TermList cases = memberships(ext, text, ext.terms.arguments(expression));
    return {Rewrite::InUnionOrInter, ext.make(op == Op::ReUnion ? Op::Or : Op::And, cases)};
  }

  const TermList factors = ext.operands(Op::ReConcat, expression);
  const std::optional<Rewritten> rewritten = ext.normaliser.is(text, Element::Empty)
                                                 ? membership_of_empty(ext, text, expression)
                                                 : membership_by_length(ext, text, factors);
  return rewritten ? *rewritten : cancel_ends(ext, text, factors);
}

/// Comparing languages takes exponential time, so it is done only for tiny expressions.
bool is_cheap_to_compare(ExtRewriter& ext, TermId expression) {
  constexpr uint32_t kLargestExpression = 12;
  constexpr uint32_t kMostRepetitions = 3;
  if (!ext.terms.is_ground(expression) || ext.measure(expression).size > kLargestExpression) {
    return false;
  }
  bool has_long_loop = false;
  for_each_subterm(ext.terms, expression, [&](TermId subterm) {
    const Operator head = ext.terms.head(subterm);
    has_long_loop |= head.op == Op::ReLoop && head.indices[1] > kMostRepetitions;
  });
  return !has_long_loop;
}

// match:  a tiny expression without variables, as in (re.inter (str.to_re "A") (str.to_re "B"))
// result: re.none, re.all, (str.to_re "") or one of its subterms, if that has the same language
std::optional<Rewritten> simpler_language(ExtRewriter& ext, TermId term) {
  if (ext.terms.op(term) == Op::StrToRe || !is_cheap_to_compare(ext, term)) return std::nullopt;
  const Regex language = evaluate(ext.terms, term).regex();
  TermList candidates{ext.make(Op::ReNone, Terms()), ext.make(Op::ReAll, Terms()),
                      ext.terms.element(Element::EmptyWord, Sort::regex())};
  for_each_subterm(ext.terms, term, [&](TermId subterm) {
    if (subterm != term && ext.terms.sort(subterm) == Sort::regex()) candidates.push_back(subterm);
  });
  for (const TermId candidate : candidates) {
    if (same_language(evaluate(ext.terms, candidate).regex(), language)) {
      return Rewritten{Rewrite::RegexSameLanguage, candidate};
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Rewritten> regex(ExtRewriter& ext, TermId term) {
  if (ext.terms.op(term) == Op::StrInRe) {
    return membership(ext, ext.terms.argument(term, 0), ext.terms.argument(term, 1));
  }
  if (ext.terms.sort(term) == Sort::regex()) return simpler_language(ext, term);
  return std::nullopt;
}

}  // namespace rulesmith::ext
