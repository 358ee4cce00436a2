#pragma once

#include <cstdint>

#include "enumerator/prove/decide.h"
#include "enumerator/prove/search/small_domains.h"

namespace rulesmith {

/// Decides a claim over a few bits by evaluating it on every input, a block of inputs at a time.
/// Its counterexample is the least one.
class ByAllInputs final : public Stage {
 public:
  /// It passes over claims whose variables have more than `most_bits` in all. `domains` must
  /// outlive it.
  ByAllInputs(const SmallDomains& domains, uint32_t most_bits)
      : domains_(domains), most_bits_(most_bits) {}

  Verdict run(Attempt& attempt) const override;

 private:
  const SmallDomains& domains_;
  uint32_t most_bits_;
};

}  // namespace rulesmith
