#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <variant>

#include "solver/smt/solver.h"

// Formats the responses of SMT-LIB 2.6 that are more than one word.

namespace rulesmith {

/// `(error "message")`, with each quotation mark in the message doubled.
std::string error_response(std::string_view message);

/// A `define-fun` for each of `declared`, which are variables and functions.
std::string model_response(const TermStore& terms, Model& model,
                           std::span<const std::variant<TermId, Operator>> declared);

/// The response to `(get-info :all-statistics)`. Counts that are zero are left out, except
/// `:steps`. If the rewriter's steps were counted, each follows as `:rewrite-NAME`.
std::string statistics_response(const Statistics& statistics, uint64_t steps,
                                const SolverOptions& options);

/// The items between parentheses, with a space between them.
std::string list_response(std::span<const std::string> items);

}  // namespace rulesmith
