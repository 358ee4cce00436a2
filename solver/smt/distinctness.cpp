#include "solver/smt/distinctness.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <vector>

namespace rulesmith {
namespace {

/// The distance between the unused values that are tried, for each round in turn. Both directions
/// are tried because a bound may rule out either, and tiny steps because bounds on reals may rule
/// out whole ones. Empty if the sort has no values to try.
std::vector<Rational> strides_for(Sort sort) {
  const Rational tiny(1, Integer::power_of_two(32));
  if (sort == Sort::real()) return {1, -1, tiny, -tiny};
  if (sort == Sort::integer() || sort.is(SortKind::BitVec)) return {1, -1};
  if (sort == Sort::string()) return {1};
  return {};
}

}  // namespace

void Distinctness::check(std::span<const Value> values) {
  for (const TermId atom : encoder_.distinct_atoms()) {
    const Terms operands = terms_.arguments(atom);
    context_.meter.tick(operands.size());
    Groups groups;
    for (const TermId operand : operands) groups[values[egraph_.find(operand)]].push_back(operand);
    const bool holds = groups.size() == operands.size();
    if (holds == encoder_.value(atom).boolean()) continue;
    if (holds) {
      require_repeat(atom);
    } else {
      separate(atom, groups);
    }
  }
}

/// Defers lemmas that give different values to the operands of a true `atom`. One cursor sweeps
/// over all the groups in the direction of the stride, so that no run of used values is passed
/// twice.
void Distinctness::separate(TermId atom, const Groups& groups) {
  const Sort sort = terms_.sort(terms_.argument(atom, 0));
  const std::vector<Rational> strides = strides_for(sort);
  const size_t round = rounds_[atom];
  ++rounds_[atom];
  const Rational stride = strides.empty() ? 0 : strides[round % strides.size()];

  std::vector<const Groups::value_type*> clashes;
  for (const auto& group : groups) {
    if (group.second.size() > 1) clashes.push_back(&group);
  }
  assert(!clashes.empty());
  if (stride < 0) std::ranges::reverse(clashes);

  const bool is_number = sort.is_numeric() || sort.is(SortKind::BitVec);
  Rational cursor = is_number ? clashes.front()->first.number() : 0;
  const auto unused_value = [&] {
    while (true) {
      cursor = cursor + stride;
      Value value = is_number ? Value::of_number(sort, cursor)
                              : Value::numbered(sort, cursor.numerator().to_unsigned<uint64_t>());
      if (!groups.contains(value)) return value;
    }
  };
  for (const auto* clash : clashes) {
    if (is_number) {
      const Rational shared = clash->first.number();
      cursor = stride < 0 ? std::min(cursor, shared) : std::max(cursor, shared);
    }
    separate_group(atom, clash->second, unused_value);
  }
}

/// The terms of `group` share a value. The first keeps it; if the group has a constant, that is the
/// first. Each other term is offered an unused value, or gets a disequality once it has been
/// offered one for each stride.
void Distinctness::separate_group(TermId atom, Terms group,
                                  absl::FunctionRef<Value()> unused_value) {
  const size_t most_guesses = strides_for(terms_.sort(group.front())).size();
  for (size_t i = 1; i < group.size(); ++i) {
    size_t& guesses = guesses_[{atom, group[i]}];
    if (guesses == most_guesses) {
      context_.defer({.inference = Inference::Distinctness,
                      .if_equal = {{group[i - 1], group[i]}},
                      .then_formulas = {normaliser_.negation(atom)}});
      continue;
    }

    ++guesses;
    const TermId guess = normaliser_.make(Op::Equal, {group[i], terms_.constant(unused_value())});
    context_.defer({.inference = Inference::Split,
                    .then_formulas = {guess, normaliser_.negation(guess)},
                    .guess = guess});
  }
}

/// Defers the lemma that `atom` holds or two of its operands equal a new constant.
void Distinctness::require_repeat(TermId atom) {
  const Terms operands = terms_.arguments(atom);
  const TermId repeated = terms_.variable("@repeated", terms_.sort(operands.front()));
  context_.defer({.inference = Inference::Distinctness,
                  .then_formulas = {atom, count_equal(operands, repeated).two}});
}

Distinctness::Count Distinctness::count_equal(Terms operands, TermId repeated) {
  assert(!operands.empty());
  if (operands.size() == 1)
    return {normaliser_.make(Op::Equal, {operands.front(), repeated}), normaliser_.boolean(false)};
  const size_t half = operands.size() / 2;
  const Count left = count_equal(operands.first(half), repeated);
  const Count right = count_equal(operands.subspan(half), repeated);
  const TermId one_of_each = normaliser_.make(Op::And, {left.one, right.one});
  return {normaliser_.make(Op::Or, {left.one, right.one}),
          normaliser_.make(Op::Or, {left.two, right.two, one_of_each})};
}

}  // namespace rulesmith
