#include "enumerator/prove/stages/normal_forms.h"

#include "enumerator/prove/attempt.h"

namespace rulesmith {

Verdict ByNormalForms::run(Attempt& attempt) const {
  const Claim& claim = attempt.claim();
  Rewriter& rewriter = attempt.rewriter();

  const TermId lhs = rewriter.rewrite(claim.lhs);
  const TermId rhs = rewriter.rewrite(claim.rhs);
  if (lhs == rhs) return Proved{Method::NormalForms};

  if (rewriter.rewrite(claim.condition) == attempt.terms().constant(false))
    return Proved{Method::NormalForms, ConditionStatus::Unsatisfiable};
  return Undecided{};
}

}  // namespace rulesmith
