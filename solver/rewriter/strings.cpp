#include "solver/rewriter/normaliser.h"

namespace rulesmith::normal_form {
namespace {

bool is_constant_below(const TermStore& terms, TermId number, int64_t bound) {
  return terms.is_constant(number) && terms.value(number).integer() < bound;
}

TermId length(Normaliser& normaliser, TermId text) {
  TermStore& terms = normaliser.terms();
  TermList parts;
  normaliser.flatten(Op::StrConcat, text, parts);
  if (parts.size() == 1) return terms.make(Op::StrLen, {text});
  for (TermId& part : parts) part = normaliser.make(Op::StrLen, {part});
  return normaliser.make(Op::Add, parts);
}

TermId substring(Normaliser& normaliser, TermId text, TermId start, TermId count) {
  TermStore& terms = normaliser.terms();
  if (normaliser.is(text, Element::Empty) || is_constant_below(terms, start, 0) ||
      is_constant_below(terms, count, 1)) {
    return terms.constant(String());
  }
  return terms.make(Op::StrSubstr, {text, start, count});
}

TermId replace(Normaliser& normaliser, Op op, Terms arguments) {
  const TermId text = arguments[0];
  const TermId pattern = arguments[1];
  const TermId replacement = arguments[2];
  if (pattern == replacement) return text;
  if (normaliser.is(pattern, Element::Empty)) {
    return op == Op::StrReplace ? normaliser.make(Op::StrConcat, {replacement, text}) : text;
  }
  if (op == Op::StrReplace && text == pattern) return replacement;
  return normaliser.terms().make(op, arguments);
}

/// Containment, and being a prefix or a suffix.
TermId occurrence(Normaliser& normaliser, Op op, Terms arguments) {
  const TermId part = arguments[op == Op::StrContains ? 1 : 0];
  const TermId whole = arguments[op == Op::StrContains ? 0 : 1];
  if (part == whole || normaliser.is(part, Element::Empty)) return normaliser.boolean(true);
  if (normaliser.is(whole, Element::Empty)) return normaliser.make(Op::Equal, arguments);
  return normaliser.terms().make(op, arguments);
}

TermId less(Normaliser& normaliser, TermId a, TermId b) {
  if (a == b || normaliser.is(b, Element::Empty)) return normaliser.boolean(false);
  return normaliser.terms().make(Op::StrLt, {a, b});
}

TermId membership(Normaliser& normaliser, TermId text, TermId language) {
  TermStore& terms = normaliser.terms();
  switch (terms.op(language)) {
    case Op::ReAll: return normaliser.boolean(true);
    case Op::ReNone: return normaliser.boolean(false);
    case Op::StrToRe: return normaliser.make(Op::Equal, {text, terms.argument(language, 0)});
    case Op::ReComp:
      return normaliser.negation(membership(normaliser, text, terms.argument(language, 0)));
    default: return terms.make(Op::StrInRe, {text, language});
  }
}

TermId star(Normaliser& normaliser, TermId body) {
  TermStore& terms = normaliser.terms();
  if (terms.op(body) == Op::ReStar) return body;
  if (terms.op(body) == Op::ReAll || terms.op(body) == Op::ReAllChar) {
    return normaliser.element(Element::AnyWord, Sort::regex());
  }
  if (normaliser.is(body, Element::NoWord) || normaliser.is(body, Element::EmptyWord)) {
    return normaliser.element(Element::EmptyWord, Sort::regex());
  }
  return terms.make(Op::ReStar, {body});
}

TermId loop(Normaliser& normaliser, uint32_t low, uint32_t high, TermId body) {
  if (low > high) return normaliser.element(Element::NoWord, Sort::regex());
  if (high == 0) return normaliser.element(Element::EmptyWord, Sort::regex());
  if (high == 1) return low == 1 ? body : normaliser.make(Op::ReOpt, {body});
  return normaliser.terms().make({Op::ReLoop, low, high}, {body});
}

}  // namespace

TermId strings(Normaliser& normaliser, Op op, Terms arguments) {
  TermStore& terms = normaliser.terms();
  const TermId a = arguments.front();
  const TermId b = arguments.back();
  switch (op) {
    case Op::StrConcat: return associative(normaliser, op, arguments);
    case Op::StrLen: return length(normaliser, a);
    case Op::StrLt: return less(normaliser, a, b);
    case Op::StrLe: return normaliser.negation(less(normaliser, b, a));
    case Op::StrAt: return substring(normaliser, a, b, terms.constant(Integer(1)));
    case Op::StrSubstr: return substring(normaliser, a, arguments[1], b);
    case Op::StrPrefixOf:
    case Op::StrSuffixOf:
    case Op::StrContains: return occurrence(normaliser, op, arguments);
    case Op::StrReplace:
    case Op::StrReplaceAll: return replace(normaliser, op, arguments);
    case Op::StrInRe: return membership(normaliser, a, b);
    case Op::StrIndexOf:
      if (is_constant_below(terms, b, 0)) return terms.constant(Integer(-1));
      break;
    default: break;
  }
  return terms.make(op, arguments);
}

TermId regexes(Normaliser& normaliser, Operator head, Terms arguments) {
  TermStore& terms = normaliser.terms();
  if (arguments.empty()) return terms.make(head, arguments);
  const TermId a = arguments.front();
  switch (head.op) {
    case Op::ReConcat:
    case Op::ReUnion:
    case Op::ReInter: return associative(normaliser, head.op, arguments);
    case Op::ReDiff:
      return normaliser.make(Op::ReInter, {a, normaliser.make(Op::ReComp, {arguments.back()})});
    case Op::ReStar: return star(normaliser, a);
    case Op::RePlus: return normaliser.make(Op::ReConcat, {a, star(normaliser, a)});
    case Op::ReOpt:
      return normaliser.make(Op::ReUnion,
                             {normaliser.element(Element::EmptyWord, Sort::regex()), a});
    case Op::RePower: return loop(normaliser, head.indices[0], head.indices[0], a);
    case Op::ReLoop: return loop(normaliser, head.indices[0], head.indices[1], a);
    case Op::ReComp:
      if (terms.op(a) == Op::ReComp) return terms.argument(a, 0);
      if (terms.op(a) == Op::ReNone) return terms.make(Op::ReAll, {});
      if (terms.op(a) == Op::ReAll) return terms.make(Op::ReNone, {});
      break;
    default: break;
  }
  return terms.make(head, arguments);
}

}  // namespace rulesmith::normal_form
