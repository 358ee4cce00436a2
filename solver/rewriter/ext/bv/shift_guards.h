#pragma once

#include "solver/rewriter/ext/ext_rewriter.h"

namespace rulesmith::ext {

/// A *guard* of a term is a shift in it that makes the whole term zero if it is zero, as a factor
/// of a product does. The rest of the term then matters only where the guard is not zero. There the
/// guard's amount is less than the width, and for a right shift also less than the shifted value.
///
/// Returns `term` as the first guard that can simplifies its other shifts, or else `term`. It walks
/// `term` as a tree, so that must be small.
TermId simplify_under_guards(ExtRewriter& ext, TermId term);

}  // namespace rulesmith::ext
