#include "rewrite-db/report/population_counts.h"

#include <array>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "enumerator/prove/strategies.h"
#include "solver/eval/instantiate.h"
#include "solver/term/derived.h"
#include "solver/term/traversal.h"

namespace rulesmith::db {
namespace {

/// Whether `bits` is proved to have exactly one bit set wherever `condition` holds.
bool is_always_power_of_two(TermStore& terms, TermId bits, TermId condition) {
  constexpr uint64_t kSteps = 200'000;
  const Sort sort = terms.sort(bits);
  const TermId zero = terms.element(Element::Zero, sort);
  const TermId below = terms.make(Op::BvSub, {bits, terms.element(Element::One, sort)});
  const TermId without_lowest_bit = terms.make(Op::BvAnd, {bits, below});
  const TermId is_power = terms.make(Op::And, {terms.make(Op::Distinct, {bits, zero}),
                                               terms.make(Op::Equal, {without_lowest_bit, zero})});

  const Claim claim = make_claim(terms, {is_power, terms.constant(true)}, condition);
  const Budget unlimited;
  ProofBudget budget{unlimited, kSteps};
  return is_proved(decide(terms, claim, strategy_for_rules({.steps = kSteps}), budget));
}

/// A term that equals `(bvpopcount bits)` wherever `condition` holds, which may be kNoTerm.
TermId count_by_other_operators(TermStore& terms, TermId bits, TermId condition) {
  const Sort sort = terms.sort(bits);
  const Terms operands = terms.arguments(bits);
  const bool is_decrement = terms.op(bits) == Op::BvSub && operands.size() == 2 &&
                            operands[1] == terms.element(Element::One, sort);
  if (is_decrement && condition != kNoTerm &&
      is_always_power_of_two(terms, operands[0], condition)) {
    const TermId exponent = terms.make(Op::Log2, {terms.make(Op::BvToNat, {operands[0]})});
    return terms.make({Op::IntToBv, sort.width()}, {exponent});
  }
  return define_derived(terms, Op::BvPopcount, std::array{bits}, terms.maker());
}

/// `term` with each count whose operand `is_computed` replaced by `count_by_other_operators`.
TermId replace_counts(TermStore& terms, TermId term, TermId condition,
                      absl::FunctionRef<bool(TermId)> is_computed) {
  absl::flat_hash_map<TermId, TermId> images;
  return fold(terms, term, images, [&](TermId part, Terms arguments) {
    if (arguments.empty()) return part;
    if (terms.op(part) == Op::BvPopcount && is_computed(terms.argument(part, 0)))
      return count_by_other_operators(terms, arguments[0], condition);
    return terms.make(terms.head(part), arguments);
  });
}

}  // namespace

Rule without_population_counts(TermStore& terms, Rule rule) {
  rule.rhs = replace_counts(terms, rule.rhs, rule.condition, [&](TermId bits) {
    return constness_of(terms, bits) == Constness::Symbolic;
  });
  // The condition may not assume itself.
  if (rule.is_conditional())
    rule.condition = replace_counts(terms, rule.condition, kNoTerm, [](TermId) { return true; });
  return rule;
}

}  // namespace rulesmith::db
