#include "solver/formats/egg_rust/egg_rust_format.h"

namespace rulesmith {

RuleFormat egg_rust_format() { return {.name = "egg-rust", .read = nullptr, .write = nullptr}; }

}  // namespace rulesmith
