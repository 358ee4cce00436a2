#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "solver/sat/meter.h"
#include "solver/theory/bv/gates.h"

namespace rulesmith {

/// Values for some inputs of a circuit, as the inputs themselves, negated where they are false. It
/// stands for all assignments that agree with it.
using Cube = std::vector<Bit>;

/// A cube, and the constant bits that some word has on it.
struct CubeValue {
  Cube cube;
  std::vector<Bit> value;
};

/// Finds disjoint cubes that hold every assignment which makes `condition` true, and on each of
/// which `word` has one value. They may hold other assignments too.
///
/// Inputs get their values in the given `order`. It gives up if those do not suffice, or once it
/// holds over `most` cubes.
std::optional<std::vector<CubeValue>> cover_with_cubes(const Gates& gates, Bit condition,
                                                       std::span<const Bit> word,
                                                       std::span<const Bit> order, size_t most,
                                                       Meter& meter);

}  // namespace rulesmith
