#include "enumerator/check/repair/truth_table.h"

#include <algorithm>
#include <cassert>
#include <cstdlib>
#include <string>

namespace rulesmith::repair {
namespace {

/// The integers up to this many bits are exact as a double.
constexpr uint32_t kExactBits = 52;

double approximate(const Integer& number) {
  if (const std::optional<int64_t> small = number.to_int64()) return static_cast<double>(*small);
  return std::strtod(number.to_string().c_str(), nullptr);
}

double approximate(const Rational& number) {
  return approximate(number.numerator()) / approximate(number.denominator());
}

bool is_wide(const Value& value) {
  return value.kind() == SortKind::BitVec && value.bits().width() > kExactBits;
}

/// `wide` has all wide bit-vectors of the example, in order, and their keys are their places there.
double key_of(const Value& value, std::span<const Integer> wide) {
  switch (value.kind()) {
    case SortKind::Bool: return value.boolean() ? 1 : 0;
    case SortKind::Int: return approximate(value.integer());
    case SortKind::Real: return approximate(value.real());
    case SortKind::BitVec:
      if (!is_wide(value)) return approximate(value.bits().as_unsigned());
      return static_cast<double>(std::ranges::lower_bound(wide, value.bits().as_unsigned()) -
                                 wide.begin());
    case SortKind::Float:
    case SortKind::RoundingMode:
    case SortKind::String:
    case SortKind::RegLan:
    case SortKind::Array:
    case SortKind::Datatype:
    case SortKind::Seq:
    case SortKind::Set:
    case SortKind::Uninterpreted: break;
  }
  return static_cast<double>(mix(value.hash(), 0) >> (64 - kExactBits));
}

/// A bit for each of `numbers` that passes `test`.
template <class Test>
uint64_t bits_where(const std::array<double, 64>& numbers, const Test& test) {
  uint64_t bits = 0;
  for (size_t i = 0; i < numbers.size(); ++i) bits |= uint64_t{test(numbers[i])} << i;
  return bits;
}

uint64_t truths_of(Relation relation, uint64_t less, uint64_t equal) {
  switch (relation) {
    case Relation::Equal: return equal;
    case Relation::Distinct: return ~equal;
    case Relation::Less: return less;
    case Relation::Greater: return ~(less | equal);
    case Relation::AtMost: return less | equal;
    case Relation::AtLeast: return ~less;
  }
  std::abort();
}

}  // namespace

double weight_of(const Example& example) {
  constexpr double kWeightOfRequired = 20;
  if (!example.holds) return 0;
  return example.is_required ? kWeightOfRequired : typicality(example.values);
}

TruthTable::TruthTable(const Vocabulary& vocabulary, const Examples& examples, const Budget& budget)
    : vocabulary_(vocabulary), examples_(examples), budget_(budget) {
  const RepairProblem& problem = vocabulary.problem();
  for (const BareInstance& instance : problem.instances()) {
    std::vector<TermId>& terms = terms_.emplace_back();
    for (const Operand& operand : vocabulary.operands()) {
      terms.push_back(operand.arguments.empty()
                          ? problem.build(operand.pattern, instance.bindings).value()
                          : kNoTerm);
    }
  }
}

uint64_t TruthTable::members_of(const Block& block) const {
  uint64_t members = 0;
  for (size_t i = 0; i < block.examples.size(); ++i)
    members |= uint64_t{examples_[block.examples[i]].holds == block.holds} << i;
  return members;
}

bool TruthTable::has(size_t example) const {
  const auto found = weights_.find(example);
  return found != weights_.end() && found->second == weight_of(examples_[example]);
}

void TruthTable::add(std::vector<size_t> examples) {
  for (const size_t example : examples) {
    assert(!has(example));
    weights_[example] = weight_of(examples_[example]);
  }
  std::ranges::stable_sort(examples, {}, [&](size_t example) { return weights_[example]; });

  const auto label_of = [&](size_t example) {
    return std::pair(examples_[example].holds, examples_[example].is_required);
  };
  for (std::span<const size_t> rest = examples; !rest.empty();) {
    budget_.check();
    size_t count = 1;
    while (count < std::min<size_t>(64, rest.size()) && label_of(rest[count]) == label_of(rest[0]))
      ++count;
    add_block(rest.first(count));
    rest = rest.subspan(count);
  }
}

std::vector<Value> TruthTable::operand_values(const Example& example) const {
  assert(example.instance < terms_.size());
  const TermStore& terms = vocabulary_.problem().terms();
  const BareInstance& instance = vocabulary_.problem().instances()[example.instance];
  Assignment assignment;
  for (size_t i = 0; i < instance.subjects.size(); ++i)
    assignment.values[instance.subjects[i]] = example.values[i];
  // No atom looks at this value.
  const OpenResults open_results = [](Operator /*head*/, Values /*arguments*/, Sort result) {
    return Value::numbered(result, 0);
  };

  std::vector<Value> values;
  values.reserve(vocabulary_.operands().size());
  std::vector<Value> arguments;
  for (const Operand& operand : vocabulary_.operands()) {
    if (operand.arguments.empty()) {
      const TermId term = terms_[example.instance][values.size()];
      values.push_back(terms.is_constant(term) ? terms.value(term)
                                               : evaluate(terms, term, assignment));
      continue;
    }
    arguments.clear();
    for (const size_t argument : operand.arguments) arguments.push_back(values[argument]);
    values.push_back(apply_operator(operand.pattern.op, arguments, open_results));
  }
  return values;
}

void TruthTable::add_block(std::span<const size_t> examples) {
  constexpr auto kAboveAllKeys = static_cast<double>(uint64_t{1} << kExactBits);
  Block block{examples_[examples[0]].holds, 0, {examples.begin(), examples.end()}, {}};
  Keys keys(vocabulary_.operands().size());
  Keys signed_keys(keys.size());
  for (size_t place = 0; place < examples.size(); ++place) {
    block.weight += weights_[examples[place]] / static_cast<double>(examples.size());
    const std::vector<Value> values = operand_values(examples_[examples[place]]);
    std::vector<Integer> wide;
    for (const Value& value : values) {
      if (is_wide(value)) wide.push_back(value.bits().as_unsigned());
    }
    std::ranges::sort(wide);

    for (size_t operand = 0; operand < values.size(); ++operand) {
      const Value& value = values[operand];
      const bool is_negative = value.kind() == SortKind::BitVec && value.bits().is_negative();
      keys[operand][place] = key_of(value, wide);
      signed_keys[operand][place] = keys[operand][place] - (is_negative ? kAboveAllKeys : 0);
    }
  }
  compare(keys, signed_keys, block);
  blocks_.push_back(std::move(block));
}

void TruthTable::compare(const Keys& keys, const Keys& signed_keys, Block& block) const {
  const auto is_zero = [](double number) { return number == 0; };
  const auto is_negative = [](double number) { return number < 0; };
  const std::vector<Atom>& atoms = vocabulary_.atoms();
  block.truths.reserve(atoms.size());
  while (block.truths.size() < atoms.size()) {
    const size_t index = atoms[block.truths.size()].comparison;
    const Comparison& comparison = vocabulary_.comparisons()[index];
    std::array<double, 64> sums{};
    sums.fill(approximate(comparison.offset));
    for (const auto [operand, coefficient] : comparison.summands) {
      const auto& numbers = (comparison.order == Order::Signed ? signed_keys : keys)[operand];
      const auto factor = static_cast<double>(coefficient);
      for (size_t i = 0; i < sums.size(); ++i) sums[i] += factor * numbers[i];
    }

    const uint64_t equal = bits_where(sums, is_zero);
    const uint64_t less = comparison.order == Order::None ? 0 : bits_where(sums, is_negative);
    const std::optional<size_t> divisor = vocabulary_.divisor_of(comparison);
    const uint64_t undefined = divisor ? bits_where(keys[*divisor], is_zero) : 0;
    for (size_t i = block.truths.size(); i < atoms.size() && atoms[i].comparison == index; ++i)
      block.truths.push_back(truths_of(atoms[i].relation, less, equal) & ~undefined);
  }
}

}  // namespace rulesmith::repair
