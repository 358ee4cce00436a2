#pragma once

#include <utility>

#include <absl/container/flat_hash_map.h>

#include "solver/rewriter/ext/ext_rewriter.h"

namespace rulesmith::ext {

/// Normal forms of floats *but for the sign of a zero*.
///
/// Most laws that fail on floats fail only there: `x + 0` is not `x`, `-(a + b)` is not `-a + -b`,
/// and `fp.min` is not commutative. Sums, products and extrema cannot turn that difference into
/// another. So wherever the sign of a zero is known or does not matter, all those laws may be used.
class LooseForms {
 public:
  explicit LooseForms(ExtRewriter& ext) : ext_(ext), terms_(ext.terms) {}

  /// A term that equals `term`, or is the other zero. It recurses as deep as `term` is high.
  TermId of(TermId term) { return signed_form(term, false); }
  /// Likewise for the negation of `term`.
  TermId of_negation(TermId term) { return signed_form(term, true); }

 private:
  TermId signed_form(TermId term, bool is_negated);
  TermId compute(TermId term, bool is_negated);
  TermId magnitude(TermId form);
  TermId sum(TermId mode, TermId a, TermId b);
  TermId product(TermId term);
  TermId extremum(Op op, TermId a, TermId b);

  ExtRewriter& ext_;
  TermStore& terms_;
  absl::flat_hash_map<std::pair<TermId, bool>, TermId> forms_;
};

/// The operand of `term` if that is an `fp.abs`, and otherwise `term`.
inline TermId without_abs(const TermStore& terms, TermId term) {
  return terms.op(term) == Op::FpAbs ? terms.argument(term, 0) : term;
}

}  // namespace rulesmith::ext
