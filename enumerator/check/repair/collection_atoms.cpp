#include <algorithm>
#include <vector>

#include "enumerator/check/repair/vocabulary.h"

// The atoms over sequences and sets: that one is empty, equal to another or a part of it. The
// length of a sequence is a number, and so gets the atoms of those.

namespace rulesmith::repair {

void add_collection_atoms(Vocabulary& vocabulary, const Family& family) {
  const std::vector<Op> relations =
      family.is(SortKind::Set) ? std::vector{Op::SetSubset}
                               : std::vector{Op::SeqContains, Op::SeqPrefixOf, Op::SeqSuffixOf};
  std::vector<size_t> members = family.leaves;
  members.insert(members.end(), family.subterms.begin(), family.subterms.end());
  for (size_t i = 0; i < members.size(); ++i) {
    if (family.is(SortKind::Set)) vocabulary.add_predicate(Op::SetIsEmpty, {members[i]}, 1);
    const bool is_leaf = i < family.leaves.size();
    for (size_t j = 0; j < std::min(i, family.leaves.size()); ++j) {
      vocabulary.add_comparison({{{members[j], 1}, {members[i], -1}}});
      for (const Op op : relations) {
        vocabulary.add_predicate(op, {members[j], members[i]}, is_leaf ? 2 : 3);
        vocabulary.add_predicate(op, {members[i], members[j]}, is_leaf ? 2 : 3);
      }
    }
  }
}

void add_membership_atoms(Vocabulary& vocabulary, const Family& elements, const Family& sets) {
  for (const size_t element : elements.leaves) {
    for (const size_t set : sets.leaves) vocabulary.add_predicate(Op::SetMember, {element, set}, 1);
  }
}

}  // namespace rulesmith::repair
