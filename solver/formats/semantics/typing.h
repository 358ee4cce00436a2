#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "solver/formats/semantics/semantics.h"

// The sorts of patterns that have calls, and the choice among the definitions of an operator.

namespace rulesmith {

/// The sort that every instance of `pattern` has, as far as that can be told. It is exact if the
/// parameters' sorts are, unless the pattern is ill-sorted.
GradualSort sort_of(const Semantics& semantics, std::span<const Parameter> parameters,
                    const Pattern& pattern);

/// The call of the first of `overloads` that takes `operands`, is well-sorted on them, and has a
/// type that `wanted` accepts.
std::optional<Typed> resolve_call(const Semantics& semantics, std::span<const Parameter> parameters,
                                  std::span<const uint32_t> overloads,
                                  std::span<const Typed> operands,
                                  const Type& wanted = {.sort = {GradualSort::Family::Any}});

/// As in "no definition of shl takes Int and Bool".
std::string describe_misfit(std::string_view name, std::span<const Typed> operands);

/// The types of `operands`, as in "int32 and int64".
std::string types_in_prose(std::span<const Typed> operands);

}  // namespace rulesmith
