#pragma once

#include "enumerator/prove/decide.h"

namespace rulesmith {

/// Proves a claim about bit-vectors of one width by an argument that holds at every width; see
/// widths/every_width.h. Such an argument costs no more at 64 bits than at 4, where a solver may
/// need hours for one product.
class ByEveryWidth final : public Stage {
 public:
  Verdict run(Attempt& attempt) const override;
};

}  // namespace rulesmith
