#pragma once

#include <string>
#include <string_view>

#include "enumerator/runtime/budget.h"
#include "enumerator/targets/external_rewriter.h"
#include "solver/rewriter/rewriter.h"

// LLVM's `opt` as a rewriter. Each term becomes a function, and thousands of those go to one
// process. solver/formats/llvm/ir/ has the translations.

namespace rulesmith {

/// A result is what `opt` leaves of the term, with an operator for each instruction. It has the
/// term's value wherever LLVM defines that, and may have any other value elsewhere: `x udiv x`
/// becomes 1. A result that is poison or cannot be read is an Op::Foreign, and a term that LLVM
/// cannot say is refused.
///
/// The rewriters share nothing, so their stores need not be alike. They add no variable or function
/// to a store. They throw RewriterFailure, which names the function, and Stopped.
RewriterFactory llvm_rewriter(ExternalCommand opt, const Budget& budget);

/// Likewise, but the result for a term that is sent is an Op::Foreign whose text is the whole
/// function, with all its flags and attributes, under the name `@tgt`.
RewriterFactory llvm_transcriber(ExternalCommand opt, const Budget& budget);

/// The text of an Op::Foreign.
std::string foreign_text(const TermStore& terms, TermId foreign);
/// An Op::Foreign with the statements of a function's definition, on one line.
TermId make_unreadable(TermStore& terms, Sort sort, std::string_view function);

}  // namespace rulesmith
