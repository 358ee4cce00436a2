#include "enumerator/discover/conditions/restatement.h"

#include <algorithm>
#include <set>

#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// A hash of `term` that ignores the order of the operands of commutative operators.
uint64_t unordered_hash(const TermStore& terms, TermId term) {
  absl::flat_hash_map<TermId, uint64_t> hashes;
  return fold(terms, term, hashes, [&](TermId part, std::span<const uint64_t> arguments) {
    if (arguments.empty()) return terms.hash(part);
    absl::InlinedVector<uint64_t, 3> operands(arguments.begin(), arguments.end());
    if (info(terms.op(part)).is(kCommutative)) std::ranges::sort(operands);
    uint64_t hash = terms.head(part).hash();
    for (const uint64_t operand : operands) hash = mix(hash, operand);
    return hash;
  });
}

/// The hashes of the terms that `formulas` relate: their outermost subterms that are not Boolean.
std::set<uint64_t> related_terms(const TermStore& terms, TermList formulas) {
  std::set<uint64_t> related;
  while (!formulas.empty()) {
    const TermId term = formulas.back();
    formulas.pop_back();
    const Terms arguments = terms.arguments(term);
    if (terms.sort(term) == Sort::boolean()) {
      formulas.insert(formulas.end(), arguments.begin(), arguments.end());
    } else {
      related.insert(unordered_hash(terms, term));
    }
  }
  return related;
}

}  // namespace

bool restates_its_equation(TermStore& terms, const Rule& rule, const PointPool& pool,
                           TermColumns& columns) {
  const std::set<uint64_t> of_equation = related_terms(terms, {rule.lhs, rule.rhs});
  return std::ranges::any_of(conjuncts_of(terms, rule.condition), [&](TermId conjunct) {
    if (related_terms(terms, {conjunct}) != of_equation) return false;
    const TermId equation = terms.make(Op::Equal, {rule.lhs, rule.rhs});
    return pool.where(terms, equation, columns) == pool.where(terms, conjunct, columns);
  });
}

}  // namespace rulesmith
