#pragma once

#include "solver/formats/rule_format.h"

namespace rulesmith {

RuleFormat alive_format();

}  // namespace rulesmith
