#pragma once

#include <memory>
#include <vector>

#include "solver/formats/stated_rule.h"

namespace rulesmith {

/// Reads each `rewrite!` and `rw!` of a Rust file, and passes over the rest. `sort` is as for
/// `read_egg`. Throws InputError.
std::vector<StatedRule> read_egg_macros(const Source& source, Sort sort,
                                        const std::shared_ptr<const Semantics>& semantics);

}  // namespace rulesmith
