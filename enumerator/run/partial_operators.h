#pragma once

#include "enumerator/discover/discovery.h"
#include "enumerator/run/run_config.h"
#include "enumerator/terms/grammar/grammar.h"

namespace rulesmith {

/// Sets `options.keeps_defined`, if the rewriter is LLVM's or the grammar has an operator that a
/// semantics leaves undefined somewhere. For LLVM, each operator means its instruction, and a
/// variable may be poison. `budget` must outlive the options.
void require_defined_results(const Grammar& grammar, const TermStore& terms,
                             const RewriterConfig& rewriter, const Budget& budget,
                             DiscoveryOptions& options);

}  // namespace rulesmith
