#include "solver/rewriter/ext/bv/order/diagrams.h"

#include <algorithm>

namespace rulesmith::ext {

Diagrams::Bit Diagrams::choose(Bit condition, Bit then, Bit otherwise) {
  if (then == condition) then = kTrue;
  if (otherwise == condition) otherwise = kFalse;
  if (condition == kTrue || then == otherwise) return then;
  if (condition == kFalse || has_given_up()) return otherwise;
  if (then == kTrue && otherwise == kFalse) return condition;
  const Choice& known = choices_[slot(condition, then, otherwise)];
  if (known.condition == condition && known.then == then && known.otherwise == otherwise) {
    return known.result;
  }

  ++steps_;
  const uint32_t level =
      std::max({nodes_[condition].level, nodes_[then].level, nodes_[otherwise].level});
  const auto high = [&](Bit bit) { return nodes_[bit].level == level ? nodes_[bit].high : bit; };
  const auto low = [&](Bit bit) { return nodes_[bit].level == level ? nodes_[bit].low : bit; };
  const Bit if_set = choose(high(condition), high(then), high(otherwise));
  const Bit if_clear = choose(low(condition), low(then), low(otherwise));
  const Bit result = node(level, if_set, if_clear);
  choices_[slot(condition, then, otherwise)] = {condition, then, otherwise, result};
  return result;
}

Diagrams::Bit Diagrams::node(uint32_t level, Bit high, Bit low) {
  if (high == low) return high;
  if (nodes_.size() == buckets_.size()) grow_tables();
  Bit& first = buckets_[slot(level, high, low)];
  for (Bit each = first; each != kFalse; each = nodes_[each].next) {
    const Node& known = nodes_[each];
    if (known.level == level && known.high == high && known.low == low) return each;
  }
  nodes_.push_back({level, high, low, first});
  first = static_cast<Bit>(nodes_.size() - 1);
  return first;
}

void Diagrams::grow_tables() {
  buckets_.assign(4 * buckets_.size(), kFalse);
  choices_.assign(buckets_.size(), {});
  for (Bit each = kTrue + 1; each < nodes_.size(); ++each) {
    Node& moved = nodes_[each];
    Bit& first = buckets_[slot(moved.level, moved.high, moved.low)];
    moved.next = first;
    first = each;
  }
}

/// Multiplicative hashing, by 2^64 over the golden ratio.
size_t Diagrams::slot(uint32_t a, uint32_t b, uint32_t c) const {
  constexpr uint64_t kMultiplier = 0x9e3779b97f4a7c15;
  const uint64_t hash = ((a * kMultiplier + b) * kMultiplier + c) * kMultiplier;
  return (hash >> 32) & (buckets_.size() - 1);
}

}  // namespace rulesmith::ext
