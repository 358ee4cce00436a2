#include "enumerator/check/culprit.h"

#include <cassert>

namespace rulesmith {

void Culprit::blame_rule(Finding& finding) const {
  if (file.empty()) return;
  finding.rule = name;
  finding.file = file;
  finding.line = line;
}

Culprit find_culprit(TermStore& terms, Rewriter& rewriter, TermId term,
                     const Assignment& assignment) {
  assert(rewriter.traits().can_trace);
  Culprit culprit;
  const auto check_step = [&](const RewriteStep& step) {
    if (culprit.is_known()) return;
    const TermId keeps_value = terms.make(Op::Equal, {step.before, step.after});
    if (evaluate(terms, keeps_value, assignment).boolean()) return;
    culprit.name = step.name;
    if (step.rule == nullptr) return;
    culprit.file = step.rule->file;
    culprit.line = step.rule->line;
  };
  rewriter.report_to({.tracer = check_step});
  rewriter.rewrite(term);
  rewriter.report_to({});
  return culprit;
}

}  // namespace rulesmith
