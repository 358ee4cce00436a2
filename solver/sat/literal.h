#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <utility>

namespace rulesmith {

/// A numbered node or its negation, packed as in MiniSat: twice the node, plus one if negated. Node
/// 0 is the constant true. `Tag` makes each numbering, such as that of SAT variables or of gates, a
/// type of its own.
template <class Tag>
class Signed {
 public:
  constexpr Signed() = default;
  constexpr explicit Signed(uint32_t node, bool negated = false)
      : code_(2 * node + (negated ? 1 : 0)) {}
  static constexpr Signed constant(bool truth) { return Signed(0, !truth); }

  constexpr uint32_t node() const { return code_ / 2; }
  constexpr bool negated() const { return code_ % 2 == 1; }
  constexpr bool is_constant() const { return node() == 0; }
  constexpr uint32_t code() const { return code_; }
  constexpr Signed operator~() const { return negated_if(true); }
  constexpr Signed negated_if(bool flip) const { return Signed(node(), negated() != flip); }

  friend constexpr auto operator<=>(Signed, Signed) = default;
  template <class Hash>
  friend Hash AbslHashValue(Hash hash, Signed self) {
    return Hash::combine(std::move(hash), self.code_);
  }

 private:
  uint32_t code_ = 0;
};

/// A variable of a SatSolver, or its negation.
using Literal = Signed<struct LiteralTag>;
using Literals = std::span<const Literal>;

}  // namespace rulesmith
