#pragma once

#include "solver/formats/rule_format.h"

namespace rulesmith {

RuleFormat go_format();

}  // namespace rulesmith
