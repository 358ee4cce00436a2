#pragma once

#include "solver/formats/rule_format.h"

namespace rulesmith {

RuleFormat halide_format();

}  // namespace rulesmith
