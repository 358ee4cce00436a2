#pragma once

#include <span>

#include <absl/functional/function_ref.h>

#include "enumerator/runtime/workers.h"
#include "enumerator/synthesis/example.h"
#include "enumerator/terms/grammar/grammar.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith::synthesis {

/// One search for terms that pass a fixed list of examples, from the smallest terms up.
struct Round {
  std::span<const Grammar> grammars;  // One for each function.
  std::span<const Example* const> examples;
  /// If it is set, only terms with one normal form are alike, and not all that agree on the
  /// examples. Nothing is composed then.
  RewriterFactory rewriter;
  TermStore& terms;
  Workers& workers;
  /// Gets each candidate. Like `on_size`, it returns whether the round is to go on.
  absl::FunctionRef<bool(const Bodies&)> on_candidate;
  /// Called after each size, with the number of terms that it had.
  absl::FunctionRef<bool(size_t terms)> on_size;
  /// Composed solutions are not the smallest, so they wait while sizes are cheap. Up to here an
  /// earlier round has waited already.
  Size& waited;
};

/// For one function, and for several. They return whether they ran out of terms.
bool search_terms(const Round& round);
bool search_tuples(const Round& round);

}  // namespace rulesmith::synthesis
