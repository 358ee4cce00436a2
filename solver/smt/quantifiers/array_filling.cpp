#include "solver/smt/quantifiers/array_filling.h"

#include <utility>

namespace rulesmith::quantifiers {

ArrayFilling::ArrayFilling(TermStore& terms, Situation& situation)
    : terms_(terms), situation_(situation) {
  std::set<uint32_t> nested;
  for (const TermId term : situation.relevant()) {
    if (const Sort sort = terms.sort(term); sort.is(SortKind::Array)) {
      nested.insert({sort.index().code(), sort.element().code()});
      if (sort.index().is(SortKind::Array) || sort.element().is(SortKind::Array))
        nested.insert(sort.code());
      for (const auto& entry : terms.value(situation.class_of(term)).array().entries())
        by_sort_[sort.code()].known.insert(entry.first);
    }
    const Op op = terms.op(term);
    if (op != Op::Select && op != Op::Store) continue;
    Indices& indices = by_sort_[terms.sort(terms.argument(term, 0)).code()];
    const Value& index = terms.value(situation.class_of(terms.argument(term, 1)));
    indices.known.insert(index);
    if (op == Op::Store) indices.written.insert(index);
    if (op == Op::Select) indices.read.push_back(index);
  }
  for (auto& [sort, indices] : by_sort_) {
    std::erase_if(indices.read, [&, own = sort, &written = indices.written](const Value& index) {
      return nested.contains(own) || written.contains(index);
    });
  }
  // Two arrays that differ only where they are not read must not become one.
  std::map<TermId, TermId> originals;
  for (const TermId term : situation.relevant()) {
    if (!terms.sort(term).is(SortKind::Array)) continue;
    const TermId original = situation.class_of(term);
    if (originals.try_emplace(class_of(term), original).first->second != original)
      by_sort_.erase(terms.sort(term).code());
  }
}

TermId ArrayFilling::class_of(TermId term) const {
  const TermId value = situation_.class_of(term);
  const auto found = by_sort_.find(terms_.sort(term).code());
  if (found == by_sort_.end() || found->second.read.empty()) return value;
  const ArrayValue& array = terms_.value(value).array();
  std::vector<ArrayValue::Entry> entries;
  for (const Value& index : found->second.known) entries.emplace_back(index, array.select(index));
  return terms_.constant(
      ArrayValue(array.sort(), array.select(found->second.read.back()), entries));
}

}  // namespace rulesmith::quantifiers
