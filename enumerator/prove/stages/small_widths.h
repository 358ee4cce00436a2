#pragma once

#include "enumerator/prove/decide.h"
#include "enumerator/prove/search/small_domains.h"

namespace rulesmith {

/// Refutes a claim about wide bit-vectors from its counterexamples at narrow widths.
///
/// A claim that is false at 32 bits is mostly false at 3 too, where every input can be tried. The
/// narrow counterexample is then widened in a few ways, since what mattered in a value may be its
/// number, its highest bits, or its distance from the width. Each widened point is evaluated, so a
/// wrong guess does no harm.
class BySmallWidths final : public Stage {
 public:
  /// `domains` must outlive the stage.
  explicit BySmallWidths(const SmallDomains& domains) : domains_(domains) {}

  Verdict run(Attempt& attempt) const override;

 private:
  const SmallDomains& domains_;
};

}  // namespace rulesmith
