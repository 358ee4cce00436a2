#include "solver/formats/alive/alive_format.h"

namespace rulesmith {

RuleFormat alive_format() { return {.name = "alive", .read = nullptr, .write = nullptr}; }

}  // namespace rulesmith
