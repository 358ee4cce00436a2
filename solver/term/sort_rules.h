#pragma once

#include <optional>
#include <span>
#include <stdexcept>

#include "solver/term/op.h"
#include "solver/term/sort.h"

namespace rulesmith {

/// An application that breaks its operator's sort rule.
class SortError : public std::invalid_argument {
 public:
  explicit SortError(const std::string& message, std::optional<size_t> argument = std::nullopt)
      : std::invalid_argument(message), argument_(argument) {}
  /// The position of the argument at fault, if one is.
  std::optional<size_t> argument() const { return argument_; }

 private:
  std::optional<size_t> argument_;
};

/// The sort that a letter of a signature stands for, if it is always the same.
std::optional<Sort> fixed_sort(char letter);

/// The sort of a built-in operator applied to `arguments`. Throws SortError.
Sort result_sort(Operator head, std::span<const Sort> arguments);

/// Throws SortError unless `arguments` are the `parameters` of the function `name`.
void check_call(std::string_view name, std::span<const Sort> parameters,
                std::span<const Sort> arguments);

}  // namespace rulesmith
