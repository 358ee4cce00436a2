#include <vector>

#include "enumerator/check/repair/vocabulary.h"

// The atoms over floats and rounding modes. Each comes with its negation, so these give "not NaN",
// "finite" and "not negative zero", which are what most rules about floats need.

namespace rulesmith::repair {
namespace {

void add_classes(Vocabulary& vocabulary, const Family& family, size_t index, size_t number,
                 int rarity) {
  for (const Op test : {Op::FpIsNaN, Op::FpIsInfinite, Op::FpIsZero})
    vocabulary.add_predicate(test, {number}, rarity);
  for (const Op test : {Op::FpIsNegative, Op::FpIsPositive, Op::FpIsNormal, Op::FpIsSubnormal})
    vocabulary.add_predicate(test, {number}, rarity + 1);

  const auto both = [&](Op connective, Op first, Op second) {
    const size_t left = vocabulary.add_application(first, {number}, rarity);
    const size_t right = vocabulary.add_application(second, {number}, rarity);
    vocabulary.add_predicate(connective, {left, right}, rarity);
  };
  both(Op::Or, Op::FpIsNaN, Op::FpIsInfinite);

  // Only a rule of one format can name a zero.
  if (!family.has_one_sort()) {
    both(Op::And, Op::FpIsZero, Op::FpIsNegative);
    both(Op::And, Op::FpIsZero, Op::FpIsPositive);
    return;
  }
  for (const bool is_negative : {true, false}) {
    const Float zero = Float::zero(family.sorts.front().format(), is_negative);
    const size_t literal = vocabulary.add_term(Pattern::constant(zero), index, 0);
    vocabulary.add_comparison({{{number, 1}, {literal, -1}}});
  }
}

}  // namespace

void add_float_atoms(Vocabulary& vocabulary, const Family& family, size_t index) {
  for (const size_t leaf : family.leaves) add_classes(vocabulary, family, index, leaf, 1);
  for (const size_t subterm : family.subterms) add_classes(vocabulary, family, index, subterm, 3);

  std::vector<size_t> others;
  for (const Value& literal : family.literals) {
    if (!literal.floating().is_nan())
      others.push_back(vocabulary.add_term(Pattern::constant(literal), index, 1));
  }
  for (const size_t leaf : family.leaves) {
    for (const size_t other : others) {
      vocabulary.add_comparison({{{leaf, 1}, {other, -1}}});
      vocabulary.add_predicate(Op::FpEq, {leaf, other}, 2);
      for (const Op order : {Op::FpLt, Op::FpLeq, Op::FpGt, Op::FpGeq})
        vocabulary.add_predicate(order, {leaf, other}, 2);
    }
    others.push_back(leaf);
  }
}

void add_rounding_mode_atoms(Vocabulary& vocabulary, const Family& family, size_t index) {
  std::vector<size_t> others;
  others.reserve(kRoundingModes.size() + family.leaves.size());
  for (const RoundingMode mode : kRoundingModes)
    others.push_back(vocabulary.add_term(Pattern::constant(mode), index, 0));
  for (const size_t leaf : family.leaves) {
    for (const size_t other : others) vocabulary.add_comparison({{{leaf, 1}, {other, -1}}});
    others.push_back(leaf);
  }
}

}  // namespace rulesmith::repair
