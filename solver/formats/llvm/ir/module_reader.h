#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <absl/functional/function_ref.h>

#include "solver/formats/llvm/ir/body.h"

// Reads the integer instructions of the functions in any module, in time that is linear in its
// text. Whatever else gives an integer, such as a load, a phi or a call, is an input of the body.

namespace rulesmith::llvm {

/// The views point into the text of the module.
struct ModuleFunction {
  enum class Extent : uint8_t {
    /// The body is all of the function, and its result is what the function returns.
    Whole,
    /// The function has undefined behaviour on every input.
    Unreachable,
    /// The function has more than the body says, and the body has no result.
    Part,
  };

  /// With its `@`.
  std::string_view name;
  std::string_view text;
  Extent extent = Extent::Part;
  /// The width of the result, and zero unless that is an integer.
  uint32_t width = 0;
  /// Its parameters are the integer ones.
  Body body{};
  /// For each value of the body, its register or its literal.
  std::vector<std::string_view> labels{};
  /// The operations that something other than an operation of the body uses.
  std::vector<ValueId> used_outside{};
  /// If the function is not valid IR, perhaps a reason, as in "uses %x, which it does not define".
  std::string fault{};
};

/// Calls `visit` on each function that `module` defines. It does not fail, whatever the text is.
void for_each_function(std::string_view module, absl::FunctionRef<void(ModuleFunction&)> visit);

/// `module` with `attribute` added to each function that it defines. Lines keep their numbers.
std::string with_function_attribute(std::string_view module, std::string_view attribute);

}  // namespace rulesmith::llvm
