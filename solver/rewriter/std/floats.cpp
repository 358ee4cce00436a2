// The steps of `std` for floats. Afterwards there is no `fp.sub`, `fp.gt` or `fp.geq`.

#include <utility>

#include "solver/rewriter/std/steps.h"

namespace rulesmith::std_steps {

std::optional<Rewritten> floats(Normaliser& normaliser, Operator head, Terms arguments) {
  switch (head.op) {
    // match:  (fp.sub m a b)
    // result: (fp.add m a (fp.neg b))
    case Op::FpSub:
      return Rewritten{Rewrite::FpSubAsAdd, normaliser.make_definition(head, arguments)};

    // match:  (fp.gt a b), or (fp.geq a b)
    // result: (fp.lt b a), or (fp.leq b a)
    case Op::FpGt:
    case Op::FpGeq:
      return Rewritten{Rewrite::FpCompareByLess, normaliser.make_definition(head, arguments)};

    // match:  (fp.add m b a), (fp.mul m b a), (fp.fma m b a c) or (fp.eq b a), where a precedes b
    // result: the same with a before b
    case Op::FpAdd:
    case Op::FpMul:
    case Op::FpFma:
    case Op::FpEq: {
      const size_t first = head.op == Op::FpEq ? 0 : 1;
      if (!normaliser.precedes(arguments[first + 1], arguments[first])) return std::nullopt;
      TermList ordered(arguments.begin(), arguments.end());
      std::swap(ordered[first], ordered[first + 1]);
      return Rewritten{Rewrite::FpOperandsInOrder, normaliser.terms().make(head, ordered)};
    }
    default: return std::nullopt;
  }
}

}  // namespace rulesmith::std_steps
