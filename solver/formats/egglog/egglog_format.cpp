#include "solver/formats/egglog/egglog_format.h"

namespace rulesmith {

RuleFormat egglog_format() { return {.name = "egglog", .read = nullptr, .write = nullptr}; }

}  // namespace rulesmith
