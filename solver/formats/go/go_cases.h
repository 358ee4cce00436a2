#pragma once

#include <string>
#include <vector>

#include "solver/formats/go/go_syntax.h"
#include "solver/formats/stated_rule.h"

namespace rulesmith::go {

/// One case for each choice of types that fits `rule`, and at least one. Their choices start with
/// `label`.
std::vector<RuleCase> cases_of(const Semantics& semantics, const Rule& rule,
                               const std::string& label);

}  // namespace rulesmith::go
