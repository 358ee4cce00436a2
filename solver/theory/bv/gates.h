#pragma once

#include <array>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/sat/literal.h"
#include "solver/sat/meter.h"

namespace rulesmith {

/// The output of a gate, or its negation.
using Bit = Signed<struct BitTag>;
constexpr Bit kOne = Bit::constant(true);
constexpr Bit kZero = Bit::constant(false);

/// A circuit in which equal gates are shared and trivial ones are never made. It holds both the
/// Boolean structure of a formula and its bit-vector operations.
class Gates {
 public:
  enum class Kind : uint8_t { Input, And, Xor, Ite, Majority };
  struct Gate {
    Kind kind;
    uint8_t readers = 0;  // Counted up to two.
    std::array<Bit, 3> inputs{};
  };

  explicit Gates(Meter& meter) : meter_(meter) {}

  Bit input();
  Bit both(Bit a, Bit b);
  Bit either(Bit a, Bit b) { return ~both(~a, ~b); }
  Bit differ(Bit a, Bit b);
  Bit choose(Bit condition, Bit then, Bit otherwise);
  Bit majority(Bit a, Bit b, Bit c);

  const Gate& operator[](Bit bit) const { return gates_[bit.node()]; }
  size_t size() const { return gates_.size(); }

 private:
  std::optional<Bit> absorb(Bit a, Bit b) const;
  Bit make(Kind kind, Bit a, Bit b, Bit c = kOne);

  Meter& meter_;
  std::vector<Gate> gates_{{Kind::Input}};
  absl::flat_hash_map<std::pair<uint64_t, uint64_t>, Bit> shared_;
};

}  // namespace rulesmith
