#pragma once

#include "solver/formats/rule_format.h"

namespace rulesmith {

RuleFormat isle_format();

}  // namespace rulesmith
