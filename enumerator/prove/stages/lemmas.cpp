#include "enumerator/prove/stages/lemmas.h"

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/saturation/saturation.h"

namespace rulesmith {

Verdict ByLemmas::run(Attempt& attempt) const {
  constexpr SaturationLimits kLimits{.rounds = 2, .nodes = 60};
  if (lemmas_.empty()) return Undecided{};

  Saturation saturation(attempt.terms(), &attempt.rewriter(), attempt.claim().sides());
  const auto any_lemma = [](Reason /*lemma*/) { return true; };
  if (saturation.run(lemmas_, kLimits, any_lemma)) return Proved{Method::Lemmas};
  return Undecided{};
}

}  // namespace rulesmith
