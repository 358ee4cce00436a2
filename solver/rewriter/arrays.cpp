#include "solver/rewriter/normaliser.h"

namespace rulesmith::normal_form {
namespace {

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

TermId store(TermStore& terms, TermId array, TermId index, TermId element) {
  if (terms.op(array) == Op::Store && terms.argument(array, 1) == index)
    array = terms.argument(array, 0);
  const bool unchanged = terms.op(element) == Op::Select && terms.argument(element, 0) == array &&
                         terms.argument(element, 1) == index;
  return unchanged ? array : terms.make(Op::Store, {array, index, element});
}

}  // namespace

TermId arrays(Normaliser& normaliser, Operator head, Terms arguments) {
  if (head.op == Op::Select) return select(normaliser, arguments[0], arguments[1]);
  if (head.op == Op::Store)
    return store(normaliser.terms(), arguments[0], arguments[1], arguments[2]);
  return normaliser.terms().make(head, arguments);
}

}  // namespace rulesmith::normal_form
