#pragma once

#include "enumerator/discover/discovery.h"
#include "enumerator/terms/grammar/grammar.h"

namespace rulesmith {

/// If the grammar has an operator that a semantics leaves undefined somewhere, adds to
/// `options.is_hidden`: a rule is then reported only if its right side is proved to be defined
/// wherever its left side is. `terms` must have all variables of the run by now. It and `budget`
/// must outlive the options.
void hide_less_defined_rules(const Grammar& grammar, const TermStore& terms, const Budget& budget,
                             DiscoveryOptions& options);

}  // namespace rulesmith
