#include "enumerator/check/loops.h"

#include "enumerator/check/instances/instances.h"

// The rewriter itself detects a loop once it meets one, so it is enough to give it terms to
// rewrite.

namespace rulesmith {

void look_for_loops(std::span<const RewriteRule> rules, const RewriterFactory& make_rewriter) {
  for (const RewriteRule& rule : rules) {
    TermStore terms;
    const Instances instances = instances_of(terms, rule, /*seed=*/0, /*most=*/1);
    for (const Instance& instance : instances.all)
      make_rewriter(terms)->rewrite(instance.claim.lhs);
  }
}

}  // namespace rulesmith
