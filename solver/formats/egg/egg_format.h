#pragma once

#include "solver/formats/rule_format.h"

namespace rulesmith {

/// The registry's row for the text form of egg and Ruler. A file is for one sort.
RuleFormat egg_format();

}  // namespace rulesmith
