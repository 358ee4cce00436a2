#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace rulesmith {

/// Why a clause of a theory is valid.
enum class Inference : uint8_t {
  /// Reflexivity, symmetry, transitivity and congruence, and that constants differ.
  Congruence,
  /// Equal arguments give equal results, stated before the search.
  Ackermann,
  /// A positive sum of the premises is a false comparison of numbers.
  Farkas,
  /// The premises are a cycle of differences with a negative sum.
  NegativeCycle,
  /// The fixed variables of an integer row leave a remainder that the others cannot make up.
  GcdTest,
  GomoryCut,
  /// Two arrays agree at an index that no write between them touches.
  ReadOverWrite,
  /// Two constant arrays that differ by few writes have the same element.
  ConstantArrays,
  /// Arrays that differ, differ at some index.
  Extensionality,
  /// An operator has this value on these values.
  Evaluation,
  /// An equality or its negation, for the search to choose.
  Split,
};

constexpr auto kInferenceNames = std::to_array<std::string_view>(
    {"congruence", "ackermann", "farkas", "negative-cycle", "gcd-test", "gomory-cut",
     "read-over-write", "constant-arrays", "extensionality", "evaluation", "split"});

}  // namespace rulesmith
