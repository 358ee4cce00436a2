#pragma once

#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "solver/term/op.h"
#include "solver/term/sort.h"

// Sort checking: whether an operator may be applied to arguments of given sorts, and the sort of
// the result. TermStore::make checks every new term in this way.

namespace rulesmith {

/// An application that breaks its operator's sort rule.
class SortError : public std::invalid_argument {
 public:
  explicit SortError(const std::string& message, std::optional<size_t> argument = std::nullopt)
      : std::invalid_argument(message), argument_(argument) {}
  /// The position of the argument at fault, if there is one.
  std::optional<size_t> argument() const { return argument_; }

 private:
  std::optional<size_t> argument_;
};

/// The sort that a letter of `OpInfo::signature` stands for. Empty for a letter whose sort depends
/// on the arguments.
constexpr std::optional<Sort> fixed_sort(char letter) {
  switch (letter) {
    case 'B': return Sort::boolean();
    case 'b': return Sort::bit_vector(1);
    case 'I': return Sort::integer();
    case 'R': return Sort::real();
    case 'S': return Sort::string();
    case 'L': return Sort::regex();
    case 'M': return Sort::rounding_mode();
    default: return std::nullopt;
  }
}

/// The sort that a letter stands for, in the signature of an operator on this sequence or set.
inline Sort sort_in(Sort collection, char letter) {
  return fixed_sort(letter).value_or(letter == 'E' ? collection.element() : collection);
}

/// The sorts of the arguments of a constant array, a constructor, a selector or a tester.
std::vector<Sort> operand_sorts(Operator head);

/// The sort of a built-in operator applied to `arguments`. Throws SortError.
Sort result_sort(Operator head, std::span<const Sort> arguments);

/// Throws SortError unless `arguments` are the sorts of the `parameters` of the function `name`.
void check_call(std::string_view name, std::span<const Sort> parameters,
                std::span<const Sort> arguments);

}  // namespace rulesmith
