#pragma once

#include "solver/formats/rule_format.h"

namespace rulesmith {

RuleFormat llvm_format();

}  // namespace rulesmith
