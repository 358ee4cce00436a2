#include "solver/theory/compounds/compounds.h"

#include <algorithm>

namespace rulesmith {

void Compounds::add(TermId term) {
  const TermStore& terms = base_.terms;
  const Sort sort = terms.sort(term);
  if (sort.is_compound()) depth_ = std::max(depth_, sort.depth());
  if (sort.is(SortKind::Datatype)) datatypes_.add_value(term);
  if (sort.is(SortKind::Seq)) sequences_.add_value(term);
  if (sort.is(SortKind::Set)) sets_.add_value(term);

  const Op op = terms.op(term);
  const Sort compared = op == Op::Equal ? terms.sort(terms.argument(term, 0)) : Sort();
  const Theory theory = info(op).theory;
  if (theory == Theory::Datatypes) datatypes_.add_application(term);
  if (theory == Theory::Sequences || compared.is(SortKind::Seq)) sequences_.add_application(term);
  if (theory == Theory::Sets || compared.is(SortKind::Set)) sets_.add_application(term);
}

/// A datatype is as deep as the collections in it, so it comes last.
void Compounds::check(uint32_t depth, std::vector<Value>& values) {
  sequences_.check(depth, values);
  sets_.check(depth, values);
  if (!base_.search.has_deferred()) datatypes_.check(depth, values);
}

}  // namespace rulesmith
