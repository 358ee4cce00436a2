#pragma once

#include <cstdio>
#include <string>

namespace rulesmith {

/// Prints a line on standard error, which is where all that is not a command's result goes.
inline void tell(const std::string& message) { std::fputs((message + '\n').c_str(), stderr); }

}  // namespace rulesmith
