#pragma once

#include <string>

#include <absl/functional/function_ref.h>

namespace rulesmith {

/// Gets each warning about an input, as a message that begins with its place.
using Warn = absl::FunctionRef<void(const std::string&)>;

}  // namespace rulesmith
