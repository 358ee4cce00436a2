#pragma once

#include <vector>

#include "enumerator/terms/sampling/random.h"
#include "solver/term/rewrite_rule.h"

namespace rulesmith::test {

enum class RuleFamily : uint8_t {
  /// Every operator that keeps the width.
  OneWidth,
  /// Slices, concatenations, extensions and conversions, with symbolic indices.
  SeveralWidths,
  /// Lists of Bools, Ints, strings and bit-vectors, and the sort `?`.
  Lists,
  /// What a matcher could misread: operators with one operand, empty lists, and values of `@bv`.
  Matching,
};

/// Random rules whose sides agree at one small choice of widths, indices and lengths. Many hold at
/// every choice, and many only at small ones, which is what a proof for all of them must tell
/// apart.
std::vector<RewriteRule> random_rules(RuleFamily family, Random& random);

}  // namespace rulesmith::test
