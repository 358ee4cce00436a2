#include "solver/rewriter/normaliser.h"

namespace rulesmith::normal_form {
namespace {

TermId length(Normaliser& normaliser, TermId text) {
  TermList parts;
  normaliser.flatten(Op::StrConcat, text, parts);
  if (parts.size() == 1) return normaliser.terms().make(Op::StrLen, {text});
  for (TermId& part : parts) part = normaliser.make(Op::StrLen, {part});
  return normaliser.make(Op::Add, parts);
}

}  // namespace

TermId strings(Normaliser& normaliser, Op op, Terms arguments) {
  TermStore& terms = normaliser.terms();
  const TermId a = arguments.front();
  const TermId b = arguments.back();
  switch (op) {
    case Op::StrConcat: return associative(normaliser, op, arguments);
    case Op::StrLen: return length(normaliser, a);
    case Op::StrLe: return normaliser.negation(normaliser.make(Op::StrLt, {b, a}));
    case Op::StrAt: return normaliser.make(Op::StrSubstr, {a, b, terms.constant(Integer(1))});
    default: return terms.make(op, arguments);
  }
}

}  // namespace rulesmith::normal_form
