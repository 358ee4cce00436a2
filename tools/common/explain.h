#pragma once

#include "enumerator/discover/discovery.h"
#include "tools/common/exit.h"
#include "tools/common/inputs.h"

namespace rulesmith {

/// `rewrite-enum --explain`: finds the rules, and prints how they lead from one term to the other.
/// Throws InputError if a term cannot be read.
ExitCode explain_pair(GrammarFile& file, const std::string& from, const std::string& to,
                      DiscoveryOptions options, const Limits& limits, const Budget& budget);

}  // namespace rulesmith
