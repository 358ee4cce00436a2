#pragma once

#include "solver/formats/rule_format.h"

namespace rulesmith {

RuleFormat egg_rust_format();

}  // namespace rulesmith
