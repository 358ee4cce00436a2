#include <map>

#include "solver/rewriter/linear_form.h"
#include "solver/rewriter/normaliser.h"

namespace rulesmith::normal_form {
namespace {

/// The solver relies on there being no length of a concatenation, however long that is.
TermId length(Normaliser& normaliser, TermId text) {
  TermStore& terms = normaliser.terms();
  if (terms.op(text) != Op::StrConcat) return terms.make(Op::StrLen, {text});
  // Long concatenations stay nested, and may share their parts. A term is made after its
  // arguments, so taking the latest first counts all the occurrences of a part before its turn.
  std::map<TermId, Integer, std::greater<>> occurrences{{text, 1}};
  LinearForm sum(normaliser, Sort::integer());
  while (!occurrences.empty()) {
    const auto [part, count] = *occurrences.begin();
    occurrences.erase(occurrences.begin());
    if (terms.op(part) == Op::StrConcat) {
      for (const TermId inner : terms.arguments(part)) occurrences[inner] += count;
    } else {
      sum.add(normaliser.make(Op::StrLen, {part}), count);
    }
  }
  sum.collect();
  return sum.to_term();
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
