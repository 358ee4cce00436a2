#include "enumerator/check/loops.h"

#include "enumerator/check/instances/instances.h"

namespace rulesmith {

void look_for_loops(std::span<const RewriteRule> rules, const RewriterFactory& make_rewriter) {
  for (const RewriteRule& rule : rules) {
    TermStore terms;
    for (const Instance& instance : instances_of(terms, rule, 0, 1).all)
      make_rewriter(terms)->rewrite(instance.claim.lhs);
  }
}

}  // namespace rulesmith
