#pragma once

#include "enumerator/runtime/budget.h"
#include "enumerator/targets/external_rewriter.h"
#include "solver/syntax/problem.h"
#include "solver/syntax/source.h"

// A file of LLVM IR as a workload.

namespace rulesmith {

/// The terms are the integer values that something other than an integer instruction uses, such as
/// a return, a store, a branch or a call. They have an operator of SMT-LIB for each instruction, as
/// the results of `llvm_rewriter` do, and no flags. Any other integer, such as an argument, a load,
/// a phi or a `freeze`, is a new variable with a name like `crc32%7`. No term is just a variable.
/// What is not about integers is passed over, so nothing is thrown.
Problem read_module(const Source& ll, TermStore& terms);

/// Likewise for what `opt` leaves of the module. Throws RewriterFailure and Stopped.
Problem optimised_module(const Source& ll, const ExternalCommand& opt, TermStore& terms,
                         const Budget& budget);

}  // namespace rulesmith
