#pragma once

#include <string>

#include "solver/formats/semantics/phrase.h"

namespace rulesmith::llvm {

/// `term` on one line, with each instruction in the place of its result: `add (mul nsw %x, 2), %y`.
std::string write_nested(const Semantics& semantics, const Phrase& term);

}  // namespace rulesmith::llvm
