#pragma once

#include "enumerator/discover/discovery.h"
#include "enumerator/improve/costs.h"

namespace rulesmith {

/// The settings of a search for rules that make the rewriter's results cheaper.
struct ImprovingOptions {
  /// It must have no `shard` and no `specification`. Its `filters` serve only the search for
  /// conditions, and `widths` are always surveyed if there are proofs.
  DiscoveryOptions discovery;
  Costs costs{};
  /// Whether to keep the rules that are false at some other width.
  bool this_width = false;
};

}  // namespace rulesmith
