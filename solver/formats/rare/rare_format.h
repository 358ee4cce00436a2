#pragma once

#include "solver/formats/rule_format.h"

namespace rulesmith {

/// The registry's row for RARE. It reads all of RARE, and writes only what cvc5 compiles.
RuleFormat rare_format();

}  // namespace rulesmith
