#pragma once

#include "solver/formats/rule_format.h"

namespace rulesmith {

RuleFormat egglog_format();

}  // namespace rulesmith
