#pragma once

#include "enumerator/discover/report/report.h"
#include "enumerator/terms/columns/point_pool.h"

namespace rulesmith {

/// Whether a conjunct of the rule's condition is the rule's equation in other words: it relates the
/// same terms, and holds at the same points. `(bvult s t)` = `false` if `(bvule t s)` is such a rule.
/// `(abs a)` = `a` if `(>= a 0)` is not, though its condition is equivalent to its equation too.
bool restates_its_equation(TermStore& terms, const Rule& rule, const PointPool& pool,
                           TermColumns& columns);

}  // namespace rulesmith
