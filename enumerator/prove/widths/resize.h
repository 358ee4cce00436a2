#pragma once

#include <absl/container/flat_hash_map.h>

#include "enumerator/prove/saturation/equation_set.h"
#include "solver/term/rewrite_rule.h"

// What a rule about bit-vectors of one width says at another.

namespace rulesmith {

/// A constant, apart from its width: `offset`, plus the least signed number if `is_extreme`.
struct Numeral {
  bool is_extreme;
  Integer offset;

  /// 0, all ones, 1 and the two signed extremes are read as such, in that order, and any other
  /// constant as a signed number.
  static Numeral of(const BitVector& bits);
  BitVector at(uint32_t width) const;
};

/// The widths of the bit-vectors in `equation`, as they first occur.
std::vector<uint32_t> widths_in(const TermStore& terms, Equation equation);

/// Whether `equation` has bit-vectors of just one width, and no operator that ties it to that
/// width. The functions below need this, and that definitions are unfolded.
bool is_resizable(const TermStore& terms, Equation equation);

/// `equation` at `width`. Its bit-vector variables become new ones of the same names.
Equation resize(TermStore& terms, Equation equation, uint32_t width);

/// Makes a rule say at every width what `resize` would, and no more: widths that its left side
/// leaves free to differ are made equal by a condition. A rule without bit-vector parameters stays
/// as it is, unless its left side has a constant to take the width from.
void generalise_width(RewriteRule& rule);

}  // namespace rulesmith
