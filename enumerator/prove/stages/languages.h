#pragma once

#include <cstdint>

#include "enumerator/prove/decide.h"

namespace rulesmith {

/// Proves a claim about regular expressions with variables, which the solver alone can only
/// evaluate. It trusts no rewrite rule.
///
/// Concatenation, union and star are handled by languages/inclusions.h, and the Boolean operators
/// by languages/memberships.h and the solver. Where the two kinds alternate, equal subexpressions
/// are merged from the leaves up, as SAT sweeping does with the gates of two circuits.
class ByLanguages final : public Stage {
 public:
  explicit ByLanguages(uint64_t most_steps) : most_steps_(most_steps) {}

  Verdict run(Attempt& attempt) const override;

 private:
  uint64_t most_steps_;
};

}  // namespace rulesmith
