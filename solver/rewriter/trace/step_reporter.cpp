#include "solver/rewriter/trace/step_reporter.h"

#include <algorithm>

#include "solver/rewriter/engine/rule_set.h"
#include "solver/rewriter/trace/step_counts.h"

namespace rulesmith {

void StepReporter::tell_listeners(Operator head, Terms arguments, Rewritten rewritten) {
  const bool is_unchanged = terms_.head(rewritten.term) == head &&
                            std::ranges::equal(terms_.arguments(rewritten.term), arguments);
  if (is_unchanged) return;

  if (listeners_.counts) listeners_.counts->add(rewritten.step);
  if (!listeners_.tracer) return;
  const TermId before = terms_.make(head, arguments);
  listeners_.tracer({terms_, name_of(rewritten.step), nullptr, before, rewritten.term, depth_});
}

void StepReporter::report(const Match& match) {
  if (listeners_.counts) listeners_.counts->add(match.rule);
  if (!listeners_.tracer) return;
  const TermId after = match.result(terms_.maker());
  if (after == kNoTerm) return;
  listeners_.tracer({terms_, match.rule.name, &match.rule, match.term, after, depth_});
}

}  // namespace rulesmith
