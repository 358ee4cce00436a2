#include "solver/formats/go/go_format.h"

namespace rulesmith {

RuleFormat go_format() { return {.name = "go", .read = nullptr, .write = nullptr}; }

}  // namespace rulesmith
