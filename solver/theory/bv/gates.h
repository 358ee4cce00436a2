#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/sat/literal.h"
#include "solver/sat/meter.h"

namespace rulesmith {

/// The output of a gate, or its negation.
using Bit = Signed<struct BitTag>;
constexpr Bit kOne = Bit::constant(true);
constexpr Bit kZero = Bit::constant(false);

/// A Boolean circuit with structural hashing: equal gates are shared, and trivial gates are never
/// made. It holds both the Boolean structure of a formula and its bit-vector operations.
class Gates {
 public:
  enum class Kind : uint8_t { Input, And, Xor, Ite, Majority };
  struct Gate {
    Kind kind;
    uint8_t readers = 0;  // How many gates have this gate as an input, counted up to two.
    std::array<Bit, 3> inputs{};
  };

  explicit Gates(Meter& meter) : meter_(meter) {}

  /// A new free input of the circuit.
  Bit input();
  Bit make_and(Bit a, Bit b);
  Bit make_or(Bit a, Bit b) { return ~make_and(~a, ~b); }
  Bit make_xor(Bit a, Bit b);
  Bit make_ite(Bit condition, Bit then, Bit otherwise);
  /// True if at least two of the inputs are, like the carry of a full adder.
  Bit majority(Bit a, Bit b, Bit c);

  const Gate& operator[](Bit bit) const { return gates_[bit.node()]; }
  size_t size() const { return gates_.size(); }

 private:
  std::optional<Bit> simplify_with_input(Bit a, Bit b) const;
  Bit make(Kind kind, Bit a, Bit b, Bit c = kOne);

  Meter& meter_;
  std::vector<Gate> gates_{{Kind::Input}};  // Gate 0 is the constant one.
  absl::flat_hash_map<std::pair<uint64_t, uint64_t>, Bit> shared_;
};

}  // namespace rulesmith
