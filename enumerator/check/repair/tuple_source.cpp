#include "enumerator/check/repair/tuple_source.h"

#include <array>
#include <cassert>
#include <utility>

#include "solver/term/traversal.h"

namespace rulesmith::repair {
namespace {

std::vector<TermId> parts_of_claim(const TermStore& terms, const Claim& claim) {
  std::vector<TermId> parts;
  for_each_subterm(terms, std::array{claim.lhs, claim.rhs, claim.condition},
                   [&](TermId part) { parts.push_back(part); });
  return parts;
}

double typicality_of(const Value& value) {
  constexpr double kDegenerate = 0.1;
  constexpr double kUnusual = 0.5;
  if (value.kind() == SortKind::String) return value.string().empty() ? kDegenerate : 1;
  if (value.kind() == SortKind::BitVec)
    return value.bits().is_zero() || value.bits().is_ones() ? kDegenerate : 1;
  if (!value.sort().is_numeric()) return 1;

  const Rational number = value.number();
  if (number.is_zero()) return kDegenerate;
  return (number.sign() < 0 ? kUnusual : 1) * (number.abs() == 1 ? kUnusual : 1);
}

}  // namespace

TupleSource::TupleSource(const TermStore& terms, const Claim& claim, Random& random)
    : random_(random), source_(parts_of_claim(terms, claim), terms, random) {
  for (const TermId part : parts_of_claim(terms, claim)) {
    if (terms.is_constant(part)) literals_.push_back(terms.value(part));
  }
}

Value TupleSource::plain(Sort sort, int64_t scale) {
  if (sort == Sort::integer()) return Integer(random_.between(-scale, scale));
  // Quarters are exact in the floating-point numbers with which atoms are compared.
  if (sort == Sort::real()) {
    const int64_t denominator = int64_t{1} << random_.below(3);
    return Rational(random_.between(-scale, scale), denominator);
  }
  if (sort.is(SortKind::BitVec)) return plain_bits(sort);
  return random_.one_in(2) ? source_.edge(sort) : source_.uniform(sort);
}

Value TupleSource::plain_bits(Sort sort) {
  const uint64_t choice = random_.below(6);
  if (choice == 0) return BitVector(sort.width(), random_.between(0, sort.width() + 1));
  return choice < 3 ? source_.edge(sort) : source_.uniform(sort);
}

Value TupleSource::anchor(Sort sort, Values anchors) {
  constexpr int kTries = 4;
  for (int tries = 0; tries < kTries; ++tries) {
    const Values choices = anchors.empty() || random_.one_in(5) ? Values(literals_) : anchors;
    if (choices.empty()) continue;
    const Value& value = random_.pick(choices);
    if (value.sort() == sort) return value;
    if (sort == Sort::integer() && value.kind() == SortKind::String)
      return Integer(std::ssize(value.string()));
  }
  return plain(sort, 4);
}

Rational TupleSource::combined_number(Sort sort, Values anchors) {
  // Products of products would soon leave the range in which sampled inputs find the faults.
  constexpr int64_t kLargestFactor = 12;
  Rational a = anchor(sort, anchors).number();
  const uint64_t choice = random_.below(8);
  if (choice < 2) return a;
  if (choice == 2) return -a;
  if (choice == 3) return a * random_.between(-4, 4);

  const Rational b = anchor(sort, anchors).number();
  if (choice == 4) return a + b;
  if (choice == 5) return a - b;
  return a.abs() <= kLargestFactor && b.abs() <= kLargestFactor ? a * b : a;
}

Value TupleSource::related_number(Sort sort, Values anchors) {
  const Rational chosen = combined_number(sort, anchors);
  if (!random_.one_in(3)) return Value::of_number(sort, chosen);
  const Rational step(random_.between(-2, 2), sort == Sort::real() ? 4 : 1);
  return Value::of_number(sort, chosen + step);
}

Value TupleSource::related_bits(Sort sort, Values anchors) {
  const Value first = anchor(sort, anchors);
  if (random_.one_in(4)) return source_.related(sort, first);

  const Integer& a = first.bits().as_unsigned();
  const Integer b = anchor(sort, anchors).bits().as_unsigned();
  const Integer noise = random_.bits(sort.width());
  const std::array choices{a,     a,     -a,    ~a,        a + b,      a - b,    a & b,
                           a | b, a ^ b, a * b, a & noise, ~a & noise, a | noise};
  const Integer chosen = random_.pick(choices);
  const int64_t step = random_.one_in(2) ? random_.between(-1, 1) : 0;
  return BitVector(sort.width(), chosen + step);
}

Value TupleSource::related(Sort sort, Values anchors) {
  if (sort.is_numeric()) return related_number(sort, anchors);
  if (sort.is(SortKind::BitVec)) return related_bits(sort, anchors);
  if (anchors.empty()) return source_.edge(sort);
  return source_.related(sort, random_.pick(anchors));
}

Tuple TupleSource::independent(std::span<const Sort> sorts, int64_t scale) {
  assert(scale > 0);
  Tuple tuple;
  for (const Sort sort : sorts) tuple.push_back(plain(sort, scale));
  return tuple;
}

Tuple TupleSource::fresh(std::span<const Sort> sorts) {
  constexpr std::array<int64_t, 6> kScales{3, 5, 5, 8, 12, 20};
  Tuple tuple = independent(sorts, random_.pick(kScales));
  while (!tuple.empty() && random_.one_in(2)) {
    const size_t place = random_.below(tuple.size());
    tuple[place] = related(sorts[place], tuple);
  }
  return tuple;
}

Value TupleSource::nudged(const Value& value, int64_t step, uint64_t place, bool flips) {
  const Sort sort = value.sort();
  if (sort == Sort::real()) return value.real() + Rational(step, flips ? 4 : 1);
  if (sort == Sort::integer()) return flips ? -value.integer() : value.integer() + step;
  if (!sort.is(SortKind::BitVec)) return source_.related(sort, value);

  const Integer& bits = value.bits().as_unsigned();
  const Integer bit = Integer::power_of_two(place % sort.width());
  return BitVector(sort.width(), flips ? bits ^ bit : bits + step);
}

Tuple TupleSource::neighbour(Tuple tuple) {
  if (tuple.empty()) return tuple;
  // All changes of one call use the same step and bit, which keeps differences and masks intact.
  constexpr std::array<int64_t, 6> kSteps{-2, -1, -1, 1, 1, 2};
  const int64_t step = random_.pick(kSteps);
  const uint64_t bit = random_.word();
  const bool flips = random_.one_in(3);
  do {
    Value& value = tuple[random_.below(tuple.size())];
    const uint64_t choice = random_.below(5);
    if (choice == 0) {
      value = plain(value.sort(), 12);
    } else if (choice == 1) {
      value = related(value.sort(), tuple);
    } else {
      value = nudged(value, step, bit, flips);
    }
  } while (random_.below(5) < 2);
  return tuple;
}

Tuple TupleSource::scaled(Tuple tuple) {
  constexpr std::array<int64_t, 5> kFactors{-1, 2, 2, 3, 5};
  const Rational factor = random_.pick(kFactors);
  for (Value& value : tuple) {
    if (value.sort().is_numeric() && !random_.one_in(3))
      value = Value::of_number(value.sort(), value.number() * factor);
  }
  return tuple;
}

double typicality(Values tuple) {
  double product = 1;
  for (const Value& value : tuple) product *= typicality_of(value);
  return product;
}

std::vector<Sort> sorts_of_variables(const TermStore& terms, Terms variables) {
  std::vector<Sort> sorts;
  for (const TermId variable : variables) sorts.push_back(terms.sort(variable));
  return sorts;
}

}  // namespace rulesmith::repair
