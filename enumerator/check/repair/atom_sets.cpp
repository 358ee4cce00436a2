#include "enumerator/check/repair/atom_sets.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <numeric>

#include <absl/container/flat_hash_set.h>

namespace rulesmith::repair {
namespace {

/// The sum, over the words, of `weight_at(word)` times the number of bits in both sets.
template <class WeightAt>
auto sum_of_common(ExampleRow a, ExampleRow b, const WeightAt& weight_at) {
  assert(a.size() == b.size());
  decltype(weight_at(0)) sum = 0;
  for (size_t i = 0; i < a.size(); ++i) sum += weight_at(i) * std::popcount(a[i] & b[i]);
  return sum;
}

/// The same for processors that count bits in one instruction, which the x86-64 baseline lacks.
template <class WeightAt>
#ifdef __x86_64__
[[gnu::target("popcnt"), gnu::flatten]]
#endif
auto sum_with_popcount(ExampleRow a, ExampleRow b, const WeightAt& weight_at) {
  return sum_of_common(a, b, weight_at);
}

}  // namespace

AtomSets::AtomSets(const Vocabulary& vocabulary, const TruthTable& table)
    : has_popcount_(best_instruction_set() != InstructionSet::Baseline) {
  std::vector<const TruthTable::Block*> blocks;
  std::vector<uint64_t> members;
  double total = 0;
  for (const bool holds : {true, false}) {
    for (const TruthTable::Block& block : table.blocks()) {
      if (block.holds != holds) continue;
      blocks.push_back(&block);
      members.push_back(table.members_of(block));
      (holds ? positives_ : negatives_).push_back(members.back());
      if (holds) weights_.push_back(block.weight);
      total += block.weight * std::popcount(members.back());
    }
  }
  for (double& each : weights_) each = total > 0 ? each / total : 0;

  rows_.reserve(vocabulary.atoms().size() * blocks.size());
  for (size_t atom = 0; atom < vocabulary.atoms().size(); ++atom) {
    for (size_t i = 0; i < blocks.size(); ++i)
      rows_.push_back(blocks[i]->truths[atom] & members[i]);
  }
  find_useful(vocabulary);
}

void AtomSets::find_useful(const Vocabulary& vocabulary) {
  const std::vector<Atom>& atoms = vocabulary.atoms();
  std::vector<size_t> order(atoms.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t atom) { return atoms[atom].cost; });

  absl::flat_hash_set<uint64_t> seen;
  for (const size_t atom : order) {
    if (is_empty(positives_of(atom)) || std::ranges::equal(negatives_of(atom), negatives_))
      continue;
    uint64_t hash = 0;
    for (const uint64_t word : row(atom)) hash = mix(hash, word);
    if (seen.insert(hash).second) useful_.push_back(atom);
  }
}

ExampleSet AtomSets::positives_of(const Conjunction& conjunction) const {
  ExampleSet set = positives_;
  for (const size_t atom : conjunction) set = intersection(set, positives_of(atom));
  return set;
}

ExampleSet AtomSets::negatives_of(const Conjunction& conjunction) const {
  ExampleSet set = negatives_;
  for (const size_t atom : conjunction) set = intersection(set, negatives_of(atom));
  return set;
}

double AtomSets::common_weight(ExampleRow a, ExampleRow b) const {
  const auto weight_at = [&](size_t word) { return weights_[word]; };
  return has_popcount_ ? sum_with_popcount(a, b, weight_at) : sum_of_common(a, b, weight_at);
}

int AtomSets::common_count(ExampleRow a, ExampleRow b) const {
  const auto once = [](size_t /*word*/) { return 1; };
  return has_popcount_ ? sum_with_popcount(a, b, once) : sum_of_common(a, b, once);
}

ExampleSet intersection(ExampleRow a, ExampleRow b) {
  assert(a.size() == b.size());
  ExampleSet set(a.size());
  for (size_t i = 0; i < a.size(); ++i) set[i] = a[i] & b[i];
  return set;
}

ExampleSet difference(ExampleRow a, ExampleRow b) {
  assert(a.size() == b.size());
  ExampleSet set(a.size());
  for (size_t i = 0; i < a.size(); ++i) set[i] = a[i] & ~b[i];
  return set;
}

bool are_disjoint(ExampleRow a, ExampleRow b) {
  assert(a.size() == b.size());
  for (size_t i = 0; i < a.size(); ++i) {
    if ((a[i] & b[i]) != 0) return false;
  }
  return true;
}

}  // namespace rulesmith::repair
