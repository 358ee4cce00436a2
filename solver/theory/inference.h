#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace rulesmith {

/// The inference rule that justifies a clause of a theory. Every conflict, explanation and lemma
/// names its rule, for statistics and for the checking of recorded clauses.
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
  /// A `distinct` is false exactly if two of its operands are equal. It may have a new constant.
  Distinctness,
  /// An operator has this value on these values.
  Evaluation,
  /// An equality or its negation, for the search to choose.
  Split,
  /// Not a theorem: it defines the guard literal of the current bound on sizes.
  Bound,
  /// What the operator of an extension term means, in whole or in part. It may have new constants.
  Reduction,
  /// After equals are substituted for equals, the rewriter turns one term into the other.
  Simplification,
  /// Equal strings have equal lengths, and equal parts where their lengths agree.
  Unification,
  /// A chain of equalities and substrings makes two places the same character.
  SameCharacter,
  /// The lengths or the characters that some regular languages have in common.
  Language,
  /// The signs of the factors give that of a product.
  Sign,
  /// A product of smaller factors is smaller.
  Magnitude,
  /// The rule of Sign, where one factor is the difference of the two sides of a comparison.
  Multiply,
  /// The rule of Sign, for the product (a - p)(b - q) of the distances from a point (p, q).
  TangentPlane,
  /// A law of bit-vector products, quotients or remainders.
  Algebraic,
  /// A bound on a float is a bound on the Real that it is converted from or to.
  Conversion,
  /// A constructor gives equal values on equal fields.
  Constructors,
  /// No value of a datatype is a part of itself.
  Acyclicity,
  /// Two elements of sequences are equal exactly if the characters that stand for them are.
  Letters,
};

/// The printed names, in the order of the enumerators.
constexpr auto kInferenceNames = std::to_array<std::string_view>(
    {"congruence",  "ackermann",       "farkas",          "negative-cycle", "gcd-test",
     "gomory-cut",  "read-over-write", "constant-arrays", "extensionality", "distinctness",
     "evaluation",  "split",           "bound",           "reduction",      "simplification",
     "unification", "same-character",  "language",        "sign",           "magnitude",
     "multiply",    "tangent-plane",   "algebraic",       "conversion",     "constructors",
     "acyclicity",  "letters"});
static_assert(kInferenceNames.size() == static_cast<size_t>(Inference::Letters) + 1);

}  // namespace rulesmith
