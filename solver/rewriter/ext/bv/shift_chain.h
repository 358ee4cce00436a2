#pragma once

#include "solver/rewriter/ext/ext_rewriter.h"

namespace rulesmith::ext {

/// A value that is shifted several times by one operator, as in (v >> a) >> b. The order of such
/// shifts does not matter, so the amounts can be sorted, added up or taken out.
struct ShiftChain {
  /// Reads the applications of `shift` at the root of `term`, of which there may be none.
  ShiftChain(const TermStore& terms, Op shift, TermId term);

  /// Takes one `amount` out. Returns whether there was one.
  bool remove(TermId amount);
  /// The shifts with their amounts sorted, and with the sum of the constant ones last.
  TermId to_term(ExtRewriter& ext) const;

  Op op;
  TermId value;
  TermList amounts;  // As read, the outermost comes first.
};

/// The normal form of `term`, a logical right shift. It is zero if all bits are shifted out.
/// Otherwise the amounts are sorted, and the value loses what they shift out.
TermId normalise_right_shift(ExtRewriter& ext, TermId term);

}  // namespace rulesmith::ext
