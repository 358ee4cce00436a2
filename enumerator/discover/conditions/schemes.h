#pragma once

#include <cstdint>
#include <span>
#include <string_view>

// The default atoms and folds, as schemes in SMT-LIB. docs/conditions.md lists them for users.

namespace rulesmith {

/// The kinds of operators in a grammar, as bits of a set. An atom about shift amounts would give
/// only accidental rules in a grammar without shifts, so each scheme says what it is for.
enum Feature : uint16_t {
  kAlways = 0,
  kBitwise = 1,
  kSums = 2,
  kProducts = 4,
  kQuotients = 8,
  kShifts = 16,
  kSigned = 32,
  kOrder = 64,
  kDigits = 128,
};

/// A term with parameters, which stand for distinct variables.
struct Scheme {
  /// What the parameters `a`, `b` and `c` stand for. Numbers are Ints or Reals. In any scheme, `s`
  /// and `t` stand for Strings, and `i` and `j` for Ints.
  enum Family : uint8_t { Bits, Numbers, Integers, Reals, Strings };
  enum Use : uint8_t {
    Guard,
    Relation,
    /// A relation that would be a substitution, or too rare a fact, for ordinary variables.
    RelationOfConstants,
    Fold,
  };

  Family family;
  Use use;
  /// The scheme is used if the grammar has any of these features.
  uint16_t features;
  /// Besides the parameters, it may name the literals `zero`, `one` and `ones` of the sort of `a`,
  /// and for bit-vectors `width`, and the signed `least` and `greatest`.
  std::string_view text;
  /// For a fold, where it may be used. Empty if it always may.
  std::string_view domain{};
};

/// The simplest come first.
std::span<const Scheme> default_schemes();

}  // namespace rulesmith
