#include "solver/rewriter/ext/bit_facts.h"
#include "solver/rewriter/ext/forms.h"

namespace rulesmith::ext {

TermId bv_division(Extender& x, TermId term) {
  const Op op = x.terms.op(term);
  if (op != Op::BvUdiv && op != Op::BvUrem && op != Op::BvSdiv && op != Op::BvSrem &&
      op != Op::BvSmod)
    return term;
  const uint32_t width = x.width(term);
  const Terms sides = x.terms.arguments(term);
  const BitFacts::Bits& dividend = x.bit_facts().bits(sides[0]);
  const BitFacts::Bits& divisor = x.bit_facts().bits(sides[1]);
  if (op != Op::BvUdiv && op != Op::BvUrem) {
    const bool has_sign = (dividend.possibly | divisor.possibly).bit(width - 1);
    return has_sign ? term : x.make(op == Op::BvSdiv ? Op::BvUdiv : Op::BvUrem, sides);
  }
  const auto result = [&](int64_t quotient, TermId remainder) {
    return op == Op::BvUdiv ? x.bits(width, quotient) : remainder;
  };
  if (dividend.possibly < divisor.always) return result(0, sides[0]);
  // The quotient of a number that is no greater than the divisor takes no division.
  if (!x.bit_facts().at_most(sides[0], sides[1]) && dividend.possibly > 1) return term;
  const TermId zero = x.bits(width, 0);
  return x.ite(x.equal(sides[1], zero), result(-1, sides[0]),
               x.ite(x.equal(sides[0], sides[1]), result(1, zero), result(0, sides[0])));
}

}  // namespace rulesmith::ext
