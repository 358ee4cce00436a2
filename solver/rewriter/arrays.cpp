#include "solver/rewriter/normaliser.h"

namespace rulesmith::normal_form {

/// Reads past the writes at indices that are known to differ. Longer chains are left to the solver,
/// or rewriting many reads of one chain would be quadratic.
TermId select(Normaliser& normaliser, TermId array, TermId index) {
  constexpr int kMostWritesPassed = 1000;
  TermStore& terms = normaliser.terms();
  TermId source = array;
  for (int passed = 0; terms.op(source) == Op::Store; source = terms.argument(source, 0)) {
    if (++passed > kMostWritesPassed) return terms.make(Op::Select, {array, index});
    const TermId written = terms.argument(source, 1);
    if (written == index) return terms.argument(source, 2);
    if (!normaliser.is(normaliser.make(Op::Equal, {written, index}), Element::False)) break;
  }
  if (terms.op(source) == Op::ConstArray) return terms.argument(source, 0);
  return terms.make(Op::Select, {source, index});
}

}  // namespace rulesmith::normal_form
