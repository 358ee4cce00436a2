#include "solver/formats/halide/halide_format.h"

namespace rulesmith {

RuleFormat halide_format() { return {.name = "halide", .read = nullptr, .write = nullptr}; }

}  // namespace rulesmith
