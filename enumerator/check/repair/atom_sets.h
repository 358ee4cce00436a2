#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "enumerator/check/repair/truth_table.h"

// A truth table laid out for the search. Each atom has its bits in one row, and of the atoms that
// are true on the same examples only the cheapest is offered, which removes most of them.

namespace rulesmith::repair {

/// A set of positive examples, or one of negative examples.
using ExampleSet = std::vector<uint64_t>;
using ExampleRow = std::span<const uint64_t>;

class AtomSets {
 public:
  AtomSets(const Vocabulary& vocabulary, const TruthTable& table);

  /// The atoms that are worth trying, cheapest first.
  const std::vector<size_t>& useful() const { return useful_; }
  const ExampleSet& all_positives() const { return positives_; }
  const ExampleSet& all_negatives() const { return negatives_; }
  ExampleRow positives_of(size_t atom) const { return row(atom).first(positives_.size()); }
  ExampleRow negatives_of(size_t atom) const { return row(atom).subspan(positives_.size()); }
  ExampleSet positives_of(const Conjunction& conjunction) const;
  ExampleSet negatives_of(const Conjunction& conjunction) const;

  /// The weight of the positive examples in both sets. All of them together weigh 1.
  double common_weight(ExampleRow a, ExampleRow b) const;
  double weight(ExampleRow positives) const { return common_weight(positives, positives); }
  /// The number of examples in both sets.
  int common_count(ExampleRow a, ExampleRow b) const;

 private:
  ExampleRow row(size_t atom) const {
    const size_t width = positives_.size() + negatives_.size();
    return ExampleRow(rows_).subspan(atom * width, width);
  }
  void find_useful(const Vocabulary& vocabulary);

  ExampleSet positives_;
  ExampleSet negatives_;
  std::vector<double> weights_;  // Of one example in each word of positive examples.
  std::vector<uint64_t> rows_;
  std::vector<size_t> useful_;
  bool has_popcount_;
};

ExampleSet intersection(ExampleRow a, ExampleRow b);
ExampleSet difference(ExampleRow a, ExampleRow b);
bool are_disjoint(ExampleRow a, ExampleRow b);
inline bool is_empty(ExampleRow set) { return are_disjoint(set, set); }

}  // namespace rulesmith::repair
