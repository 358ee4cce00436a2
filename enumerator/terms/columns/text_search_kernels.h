#pragma once

#include "enumerator/terms/columns/kernel.h"

namespace rulesmith {

/// The kernel of `str.replace`, `str.contains`, `str.prefixof` or `str.suffixof`, or else null.
Kernel find_text_search_kernel(Op op, InstructionSet instructions);

}  // namespace rulesmith
