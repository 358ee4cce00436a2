#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "enumerator/check/repair/examples.h"
#include "enumerator/check/repair/vocabulary.h"

// The truth of every atom on the examples that the learner sees, with one bit for each. An atom is
// then a set of examples, and a conjunction an intersection of machine words. Operands are compared
// as floating-point numbers, which is exact for all but huge integers and odd fractions. An error
// there can only mislead the search, since what it finds is checked by other means.

namespace rulesmith::repair {

class TruthTable {
 public:
  /// Up to 64 examples of one label and of about the same weight.
  struct Block {
    bool holds;
    /// What one example counts.
    double weight;
    std::vector<size_t> examples;
    /// By atom, a bit for each example.
    std::vector<uint64_t> truths;
  };

  /// The arguments must outlive the table.
  TruthTable(const Vocabulary& vocabulary, const Examples& examples, const Budget& budget);

  const std::vector<Block>& blocks() const { return blocks_; }
  /// A bit for each example of `block` that still has the block's label.
  uint64_t members_of(const Block& block) const;
  /// Whether the table has the example, as it is now.
  bool has(size_t example) const;
  /// Adds examples that it does not have. Throws Stopped.
  void add(std::vector<size_t> examples);

 private:
  /// For each operand, a number for each example of a block, in the order of the operand's values.
  using Keys = std::vector<std::array<double, 64>>;

  std::vector<Value> operand_values(const Example& example) const;
  void add_block(std::span<const size_t> examples);
  void compare(const Keys& keys, const Keys& signed_keys, Block& block) const;

  const Vocabulary& vocabulary_;
  const Examples& examples_;
  const Budget& budget_;
  /// By instance and operand: the term of an operand that is evaluated as a whole.
  std::vector<std::vector<TermId>> terms_;
  std::vector<Block> blocks_;
  /// The weight with which each example was last added, which tells its label too.
  absl::flat_hash_map<size_t, double> weights_;
};

/// What it is worth to cover an example. Zero if the rule fails there.
double weight_of(const Example& example);

}  // namespace rulesmith::repair
