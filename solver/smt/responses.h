#pragma once

#include <string>

#include "solver/smt/solver.h"

// The responses of SMT-LIB 2.6 that take some work to write.

namespace rulesmith {

std::string error_response(std::string_view message);

/// A `define-fun` for each of `declared`, which are variables and functions.
std::string model_response(const TermStore& terms, Model& model,
                           std::span<const std::variant<TermId, Operator>> declared);

std::string statistics_response(const Statistics& statistics, uint64_t steps);

/// The items between parentheses, with a space between them.
std::string list_response(std::span<const std::string> items);

}  // namespace rulesmith
