#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "enumerator/discover/conditions/features.h"

// The default atoms and folds, as schemes in SMT-LIB. docs/conditions.md lists them for users.

namespace rulesmith {

/// A term with parameters, which stand for distinct variables.
struct Scheme {
  /// What the parameters `a`, `b` and `c` stand for. Numbers are Ints or Reals. In any scheme, `s`
  /// and `t` stand for Strings, and `i` and `j` for Ints.
  enum Family : uint8_t { Bits, Numbers, Integers, Reals, Strings, Floats };
  enum Use : uint8_t {
    Guard,
    Relation,
    /// A relation that would be a substitution, or too rare a fact, for ordinary variables.
    RelationOfConstants,
    Fold,
  };

  Family family;
  Use use;
  /// A fold is used if the grammar has one of these features, and an atom if the rule has.
  Features features;
  /// Besides the parameters, it may name the literals `zero`, `one` and `ones` of the sort of `a`,
  /// and for bit-vectors `width`, and the signed `least` and `greatest`. Floats have `zero`,
  /// `negative-zero` and `one`.
  std::string_view text;
  /// For a fold, where it may be used. Empty if it always may.
  std::string_view domain{};
};

/// The simplest come first.
std::span<const Scheme> default_schemes();

}  // namespace rulesmith
