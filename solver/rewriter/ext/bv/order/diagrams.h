#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace rulesmith::ext {

/// Reduced ordered binary decision diagrams, as an algebra for BitEvaluator. Equal functions are
/// the same node.
class Diagrams {
 public:
  /// The number of a node.
  using Bit = uint32_t;
  static constexpr Bit kFalse = 0;
  static constexpr Bit kTrue = 1;

  static Bit constant(bool truth) { return truth ? kTrue : kFalse; }
  /// A variable of a higher level is nearer to the root. Level 0 is that of the constants.
  Bit variable(uint32_t level) { return node(level, kTrue, kFalse); }
  Bit choose(Bit condition, Bit then, Bit otherwise);
  /// The work is bounded. Once that bound is reached, results mean nothing.
  bool has_given_up() const { return steps_ > kMostSteps; }

 private:
  static constexpr size_t kMostSteps = 100'000;
  static constexpr size_t kFirstTableSize = 256;

  struct Node {
    uint32_t level;
    Bit high;
    Bit low;
    Bit next;  // In the same bucket. kFalse ends the chain.
  };
  struct Choice {
    Bit condition;
    Bit then;
    Bit otherwise;
    Bit result;
  };

  Bit node(uint32_t level, Bit high, Bit low);
  void grow_tables();
  size_t slot(uint32_t a, uint32_t b, uint32_t c) const;

  std::vector<Node> nodes_ = std::vector<Node>(2);
  /// The two tables have the same size, a power of two. A choice replaces the one in its slot.
  std::vector<Bit> buckets_ = std::vector<Bit>(kFirstTableSize);
  std::vector<Choice> choices_ = std::vector<Choice>(kFirstTableSize);
  size_t steps_ = 0;
};

}  // namespace rulesmith::ext
