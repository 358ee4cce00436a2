#include "solver/smt/quantifiers/array_filling.h"

#include <utility>

namespace rulesmith::quantifiers {

ArrayFilling::ArrayFilling(TermStore& terms, Relevancy& relevancy)
    : terms_(terms), relevancy_(relevancy) {
  // The sorts that are parts of others or have arrays in them. Arrays of these are not filled.
  std::set<uint32_t> nested;
  std::set<uint32_t> seen;
  for (const TermId term : relevancy.relevant_terms()) {
    const Sort sort = terms.sort(term);
    const bool is_new = sort.has_parts() && seen.insert(sort.code()).second;
    for (const Sort part : is_new ? sort.parts() : std::vector<Sort>()) {
      nested.insert(part.code());
      if (part.is(SortKind::Array)) nested.insert(sort.code());
    }
    if (sort.is(SortKind::Array)) {
      for (const auto& entry : terms.value(relevancy.class_of(term)).array().entries())
        by_sort_[sort.code()].known.insert(entry.first);
    }

    const Op op = terms.op(term);
    if (op != Op::Select && op != Op::Store) continue;
    Indices& indices = by_sort_[terms.sort(terms.argument(term, 0)).code()];
    const Value& index = terms.value(relevancy.class_of(terms.argument(term, 1)));
    indices.known.insert(index);
    if (op == Op::Store) indices.written.insert(index);
    if (op == Op::Select) indices.read.push_back(index);
  }

  for (auto& [sort, indices] : by_sort_) {
    std::erase_if(indices.read, [&, own = sort, &written = indices.written](const Value& index) {
      return nested.contains(own) || written.contains(index);
    });
  }

  // Two different arrays must not become equal. If they would, their sort is not filled.
  std::map<TermId, TermId> originals;
  for (const TermId term : relevancy.relevant_terms()) {
    if (!terms.sort(term).is(SortKind::Array)) continue;
    const TermId original = relevancy.class_of(term);
    const TermId first = originals.try_emplace(class_of(term), original).first->second;
    if (first != original) by_sort_.erase(terms.sort(term).code());
  }
}

TermId ArrayFilling::class_of(TermId term) const {
  const TermId value = relevancy_.class_of(term);
  const auto found = by_sort_.find(terms_.sort(term).code());
  if (found == by_sort_.end() || found->second.read.empty()) return value;

  const ArrayValue& array = terms_.value(value).array();
  std::vector<ArrayValue::Entry> entries;
  for (const Value& index : found->second.known) entries.emplace_back(index, array.select(index));
  return terms_.constant(
      ArrayValue(array.sort(), array.select(found->second.read.back()), entries));
}

}  // namespace rulesmith::quantifiers
