#pragma once

#include <cstdint>

#include "enumerator/prove/decide.h"
#include "enumerator/prove/search/small_domains.h"

namespace rulesmith {

/// Decides a claim over a few bits by evaluating it on every input, a block of inputs at a time.
/// The counterexample is the first in the numbering of Domain.
class ByAllInputs final : public Stage {
 public:
  enum class Claims : uint8_t { Any, WithFloats };

  /// The stage skips a claim that SmallDomains does not cover with `most_bits`. `domains` must
  /// outlive the stage.
  ByAllInputs(const SmallDomains& domains, uint32_t most_bits, Claims claims = Claims::Any)
      : domains_(domains), most_bits_(most_bits), claims_(claims) {}

  Verdict run(Attempt& attempt) const override;

 private:
  const SmallDomains& domains_;
  uint32_t most_bits_;
  Claims claims_;
};

}  // namespace rulesmith
