#include "enumerator/prove/stages/every_width.h"

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/widths/every_width.h"
#include "enumerator/prove/widths/resize.h"

namespace rulesmith {

Verdict ByEveryWidth::run(Attempt& attempt) const {
  TermStore& terms = attempt.terms();
  const Claim& goal = attempt.goal();
  const auto holds = [&](Equation equation) {
    return is_resizable(terms, equation) && holds_at_every_width(terms, equation);
  };

  // The sides may be equal without the condition, which may have operators that are in the way.
  if (holds(goal.sides())) return Proved{Method::EveryWidth};
  if (!is_unconditional(terms, goal) && holds(as_equation(terms, goal)))
    return Proved{Method::EveryWidth};
  return Undecided{};
}

}  // namespace rulesmith
