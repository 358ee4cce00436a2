#pragma once

#include "solver/theory/extension.h"

namespace rulesmith {

/// The conversions between floats and Reals, which no circuit can express.
///
/// Both are monotone, and that is what the lemmas say: a bound on the float is a bound on the Real.
/// Refinement states them for the floats next to the present values of the two. Each round rules
/// out a value of the float, and often a whole interval of them.
class FloatConversions final : public Extension {
 public:
  explicit FloatConversions(Abstraction& base) : base_(base) {}

  /// Whether `term` is `fp.to_real`, or `to_fp` of a Real.
  static bool owns(const TermStore& terms, TermId term);

  bool add(TermId term) override;
  TermId substitute(TermId term, Reason& /*reason*/) override { return term; }
  void reduce(TermId /*term*/) override {}
  void refine(Terms wrong) override;

 private:
  void refine_to_real(TermId real);
  void refine_to_float(TermId rounded);
  Expression rounds_to_at_least(TermId real, RoundingMode mode, const Float& bound);
  Expression test(Op op, TermId number) { return base_(base_.builder.make(op, {number})); }
  Expression compare(Op op, TermId number, const Float& bound) {
    return base_(base_.builder.make(op, {number, base_.terms.constant(bound)}));
  }

  Abstraction& base_;
};

}  // namespace rulesmith
