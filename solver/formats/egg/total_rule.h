#pragma once

#include <optional>

#include "solver/formats/stated_rule.h"

// Most symbols of an e-graph's language are other names for SMT-LIB's operators. A rule that has
// only such symbols is an ordinary equation, which needs no semantics once it is read.

namespace rulesmith {

/// The operator of SMT-LIB of which `operation` is just another name.
std::optional<Op> operator_meant_by(const Operation& operation);

/// `given` in SMT-LIB's operators, if it is defined everywhere and has no unknown helper. Its sorts
/// are exact. Throws Unsupported.
std::optional<RuleCase> as_total_rule(const Semantics& semantics, const RuleCase& given);

}  // namespace rulesmith
