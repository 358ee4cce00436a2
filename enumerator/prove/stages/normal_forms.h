#pragma once

#include "enumerator/prove/decide.h"

namespace rulesmith {

/// Proves a claim whose sides have one normal form, or whose condition rewrites to false. This is
/// sound as far as the rewriter is, so the attempt supplies the one that its strategy trusts.
class ByNormalForms final : public Stage {
 public:
  Verdict run(Attempt& attempt) const override;
};

}  // namespace rulesmith
