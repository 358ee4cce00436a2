#include "solver/formats/isle/isle_format.h"

namespace rulesmith {

RuleFormat isle_format() { return {.name = "isle", .read = nullptr, .write = nullptr}; }

}  // namespace rulesmith
