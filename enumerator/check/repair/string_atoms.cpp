#include <vector>

#include "enumerator/check/repair/vocabulary.h"

// The atoms over strings: equality, and that one is a prefix, a suffix or a part of another. Most
// conditions on strings are about lengths, which are numbers and so get the atoms of those.

namespace rulesmith::repair {

void add_string_atoms(Vocabulary& vocabulary, const Family& family, size_t index) {
  std::vector<size_t> others = family.subterms;
  for (const Value& literal : family.literals) {
    if (!literal.string().empty())
      others.push_back(vocabulary.add_term(Pattern::constant(literal), index, 2));
  }
  const auto add_relations = [&](size_t a, size_t b, int rarity) {
    vocabulary.add_comparison({{{a, 1}, {b, -1}}});
    for (const Op op : {Op::StrContains, Op::StrPrefixOf, Op::StrSuffixOf, Op::StrLt}) {
      vocabulary.add_predicate(op, {a, b}, op == Op::StrLt ? 2 * rarity : rarity);
      vocabulary.add_predicate(op, {b, a}, op == Op::StrLt ? 2 * rarity : rarity);
    }
  };

  const size_t empty = vocabulary.add_term(Pattern::constant(String()), index, 0);
  for (const size_t subterm : family.subterms)
    vocabulary.add_comparison({{{subterm, 1}, {empty, -1}}});
  for (size_t i = 0; i < family.leaves.size(); ++i) {
    const size_t leaf = family.leaves[i];
    vocabulary.add_comparison({{{leaf, 1}, {empty, -1}}});
    for (size_t j = i + 1; j < family.leaves.size(); ++j) add_relations(leaf, family.leaves[j], 2);
    for (const size_t other : others) add_relations(leaf, other, 3);
  }
}

}  // namespace rulesmith::repair
