#pragma once

#include <cstdint>
#include <vector>

#include "enumerator/prove/claim.h"
#include "solver/term/rewrite_rule.h"

// Carries an equation about bit-vectors of one width over to other widths. Operators stay as they
// are, and each constant keeps its meaning: at 16 bits, #xff becomes #xffff and #x80 becomes
// #x8000.
//
// In a condition, a literal that equals the width and is compared by order stands for the width.
// So `(bvult c #x08)`, which says that c is a valid amount for a shift, becomes `(bvult c #x0010)`.

namespace rulesmith {

/// A bit-vector constant, described without its width: `offset`, plus the least signed number of
/// the width if `is_extreme`. The greatest signed number is extreme with the offset -1.
struct Numeral {
  bool is_extreme;
  Integer offset;

  /// Reads the constant as 0, -1, 1, the least or the greatest signed number, whichever fits first,
  /// which matters at widths 1 and 2. Any other constant is read as a signed number.
  static Numeral of(const BitVector& bits);
  /// The constant at `width`, which wraps around if it does not fit.
  BitVector at(uint32_t width) const;
};

/// The widths of the bit-vectors in `equation`, as they first occur.
std::vector<uint32_t> widths_in(const TermStore& terms, Equation equation);

/// Whether `equation` has bit-vectors of just one width, and no operator that ties it to that
/// width. The functions below require this, and also that defined functions are unfolded.
bool is_resizable(const TermStore& terms, Equation equation);

/// `condition` with `width` in place of each literal that stands for the width.
TermId replace_width_literals(TermStore& terms, TermId condition, TermId width);

/// `claim` at `width`, if `as_equation` of it is resizable. Its bit-vector variables become new
/// ones of the same names, in the same order, and symbolic constants stay symbolic constants.
Claim resize(TermStore& terms, const Claim& claim, uint32_t width);

/// Makes a rule say at every width what `resize` would, and no more: widths that its left side
/// leaves free to differ are made equal by a condition. A rule without bit-vector parameters stays
/// as it is, unless its left side has a constant to take the width from.
void generalise_width(RewriteRule& rule);

}  // namespace rulesmith
