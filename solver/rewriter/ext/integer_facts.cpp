#include <algorithm>

#include "solver/rewriter/ext/entailment.h"
#include "solver/rewriter/ext/expression.h"

namespace rulesmith::ext {
namespace {

Expression length_fact(Extender& x, Expression self, TermId text) {
  const Terms arguments = x.terms.arguments(text);
  const auto number = [&](size_t i) { return Expression(x, arguments[i]); };
  const auto size = [&](size_t i) { return length(x, arguments[i]); };
  switch (x.terms.op(text)) {
    case Op::StrSubstr: {
      const Expression rest = size(0) - number(1);
      return (self.is(0) && (number(1) < 0 || number(2) <= 0 || rest <= 0)) ||
             (number(1) >= 0 && self >= 1 && self <= number(2) && self <= rest &&
              (self >= number(2) || self >= rest));
    }
    case Op::StrReplace:
      return (self.is(size(0)) && size(1) >= 1) ||
             (self.is(size(0) - size(1) + size(2)) && size(1) <= size(0));
    case Op::StrFromInt:
      return (self.is(0) && number(0) < 0) || (self.is(1) && number(0) >= 0 && number(0) <= 9) ||
             (self >= 2 && self * 5 <= number(0));
    case Op::StrFromCode:
      return (self.is(0) && (number(0) < 0 || number(0) > kMaxCodePoint)) ||
             (self.is(1) && number(0) >= 0 && number(0) <= kMaxCodePoint);
    case Op::Ite: return (number(0) && self.is(size(1))) || (!number(0) && self.is(size(2)));
    default: return {x, x.boolean(true)};
  }
}

/// The factors are sorted.
bool is_square(Terms factors) {
  for (size_t i = 0; i < factors.size(); i += 2) {
    if (i + 1 == factors.size() || factors[i] != factors[i + 1]) return false;
  }
  return true;
}

}  // namespace

TermId integer_fact(Extender& x, TermId term) {
  const Terms arguments = x.terms.arguments(term);
  const Expression self(x, term);
  const auto number = [&](size_t i) { return Expression(x, arguments[i]); };
  const auto size = [&](size_t i) { return length(x, arguments[i]); };
  switch (x.terms.op(term)) {
    case Op::StrLen: return self >= 0 && length_fact(x, self, arguments[0]);
    case Op::StrIndexOf:
      return (self.is(-1) && (size(1) >= 1 || number(2) < 0 || number(2) > size(0))) ||
             (number(2) >= 0 && self >= number(2) && self + size(1) <= size(0));
    case Op::StrIndexOfRe: return self >= -1 && self <= size(0);
    case Op::StrToInt:
      return self.is(-1) || (self >= 0 && size(0) >= 1 && (self <= 9 || size(0) >= 2));
    case Op::StrToCode:
      return (self.is(-1) && !size(0).is(1)) ||
             (size(0).is(1) && self >= 0 && self <= kMaxCodePoint);
    case Op::Ite: return (number(0) && self.is(number(1))) || (!number(0) && self.is(number(2)));
    case Op::Abs: return self >= 0 && (self.is(number(0)) || (self + number(0)).is(0));
    case Op::Mod:
      return number(1).is(0) || (self >= 0 && (self < number(1) || self + number(1) < 0) &&
                                 (number(0) < 0 || self <= number(0)));
    case Op::Div:
      if (!x.terms.is_constant(arguments[1]) || x.terms.value(arguments[1]).integer() <= 0) break;
      return self * number(1) <= number(0) && number(0) < (self + 1) * number(1);
    case Op::Mul:
      if (!is_square(arguments)) break;
      return self >= 0;
    case Op::Pow2:
    case Op::Log2: return self >= 0;
    case Op::BvToNat:
      return self >= 0 &&
             self < Expression(x, x.integer(Integer::power_of_two(x.width(arguments[0]))));
    default: break;
  }
  return x.boolean(true);
}

}  // namespace rulesmith::ext
