// The steps of `std` for arrays: a read goes past the writes at indices that are known to differ
// from its own.

#include "solver/rewriter/std/steps.h"

namespace rulesmith::std_steps {

std::optional<Rewritten> select(Normaliser& normaliser, TermId array, TermId index) {
  // Longer chains are left to the solver, or many reads of one chain would take quadratic time.
  constexpr int kMostWritesPassed = 1000;

  TermStore& terms = normaliser.terms();
  TermId source = array;
  for (int passed = 0; terms.op(source) == Op::Store; ++passed) {
    if (passed == kMostWritesPassed) return std::nullopt;
    const Terms write = terms.arguments(source);

    // match:  (select (store a i v) i), perhaps under writes at other indices
    // result: v
    if (write[1] == index) return Rewritten{Rewrite::SelectOwnStore, write[2]};

    const TermId is_same_index = normaliser.make(Op::Equal, {write[1], index});
    if (!normaliser.is(is_same_index, Element::False)) break;
    source = write[0];
  }

  // match:  (select ((as const ...) v) i), perhaps under writes at other indices
  // result: v
  if (terms.op(source) == Op::ConstArray) {
    return Rewritten{Rewrite::SelectConstant, terms.argument(source, 0)};
  }

  // match:  (select (store a j v) i), where (= i j) rewrites to false
  // result: (select a i)
  return Rewritten{Rewrite::SelectPastStore, terms.make(Op::Select, {source, index})};
}

}  // namespace rulesmith::std_steps
