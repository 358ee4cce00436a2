#pragma once

#include "solver/rewriter/ext/extender.h"

namespace rulesmith::ext {

/// A value that is shifted several times in one way. Such shifts commute.
struct ShiftChain {
  ShiftChain(const TermStore& terms, Op shift, TermId term);

  /// Takes one `amount` out, if there is one.
  bool remove(TermId amount);
  /// With the amounts sorted, and the constant ones added up last.
  TermId to_term(Extender& x) const;

  Op op;
  TermId value;
  TermList amounts;
};

/// A logical right shift, with its amounts in order and without the bits that they shift out.
TermId right_shift(Extender& x, TermId term);

}  // namespace rulesmith::ext
