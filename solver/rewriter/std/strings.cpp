// The steps of `std` for strings.

#include <functional>
#include <map>

#include "solver/rewriter/linear_form.h"
#include "solver/rewriter/std/steps.h"

namespace rulesmith::std_steps {
namespace {

/// The sum of the lengths of the parts of a concatenation. The solver relies on there being no
/// length of a concatenation, however long that is.
TermId sum_of_lengths(Normaliser& normaliser, TermId concatenation) {
  const TermStore& terms = normaliser.terms();
  // Long concatenations stay nested, and may share their parts. A term has a greater id than its
  // arguments, so going by falling ids counts all the occurrences of a part before its turn comes.
  std::map<TermId, Integer, std::greater<>> occurrences{{concatenation, 1}};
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

std::optional<Rewritten> strings(Normaliser& normaliser, Op op, Terms arguments) {
  switch (op) {
    case Op::StrConcat: return associative(normaliser, op, arguments);

    // match:  (str.len (str.++ x y ...))
    // result: (+ (str.len x) (str.len y) ...)
    case Op::StrLen:
      if (normaliser.terms().op(arguments[0]) != Op::StrConcat) return std::nullopt;
      return Rewritten{Rewrite::LengthOfConcat, sum_of_lengths(normaliser, arguments[0])};

    // match:  (str.<= x y)
    // result: (not (str.< y x))
    case Op::StrLe:
      return Rewritten{Rewrite::StrCompareByLess, normaliser.make_definition(op, arguments)};

    // match:  (str.at x i)
    // result: (str.substr x i 1)
    case Op::StrAt:
      return Rewritten{Rewrite::AtAsSubstr, normaliser.make_definition(op, arguments)};
    default: return std::nullopt;
  }
}

}  // namespace rulesmith::std_steps
