#include "enumerator/prove/stages/every_width.h"

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/widths/every_width.h"
#include "enumerator/prove/widths/resize.h"
#include "enumerator/prove/widths/word_claim.h"

namespace rulesmith {

Verdict ByEveryWidth::run(Attempt& attempt) const {
  TermStore& terms = attempt.terms();
  Claim goal = attempt.goal();
  if (!is_resizable(terms, as_equation(terms, goal)) && !has_words(terms, goal)) {
    // The sides may be equal without the condition, which may be all that ties them to a width.
    if (!is_resizable(terms, goal.sides())) return Undecided{};
    goal = make_claim(terms, goal.sides());
  }

  const std::optional<Method> method =
      prove_at_every_width(terms, goal, attempt.budget(), most_steps_);
  if (method) return Proved{*method};
  return Undecided{};
}

}  // namespace rulesmith
