#include "solver/formats/llvm/llvm_format.h"

namespace rulesmith {

RuleFormat llvm_format() { return {.name = "llvm", .read = nullptr, .write = nullptr}; }

}  // namespace rulesmith
