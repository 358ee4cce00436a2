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
  /// If this is set, terms are pruned only if they have the same normal form, and no solutions are
  /// composed. If it is empty, terms are pruned whenever they agree on the examples.
  RewriterFactory rewriter;
  TermStore& terms;
  Workers& workers;
  /// Gets each candidate. Like `on_size`, it returns whether the round is to go on.
  absl::FunctionRef<bool(const Bodies&)> on_candidate;
  /// Called after each size, with the number of terms that it had.
  absl::FunctionRef<bool(size_t terms)> on_size;
  /// The size at which a round last composed solutions from smaller terms, or 0. Composed solutions
  /// are not the smallest, so they are put off while sizes are cheap, and at least until this size.
  Size& composition_size;
};

/// Runs a round for one function. Returns whether it ran out of terms.
bool search_terms(const Round& round);
/// Runs a round for several functions. Returns whether it ran out of terms.
bool search_tuples(const Round& round);

}  // namespace rulesmith::synthesis
