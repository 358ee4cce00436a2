#pragma once

#include <optional>

#include "enumerator/discover/conditions/vocabulary.h"
#include "enumerator/run/run_config.h"
#include "solver/syntax/source.h"

// Turns `--conditions`, `--constants` and `--predicates` into the vocabulary of a run.

namespace rulesmith {

/// The vocabulary that `config` asks for, or nothing if it wants no conditions. This adds variables
/// and functions to `terms`, so it must come before any copy of that store. Throws UsageError,
/// InputError and Stopped.
std::optional<Vocabulary> vocabulary_for(const RunConfig& config, const Grammar& grammar,
                                         TermStore& terms, const Budget& budget);

/// Replaces the atoms of `vocabulary` by those that the first grammar in `source` generates. Its
/// parameters must be variables of `grammar` or symbolic constants. Throws InputError and Stopped.
void use_predicates(const Source& source, const Grammar& grammar, TermStore& terms,
                    const Budget& budget, Vocabulary& vocabulary);

}  // namespace rulesmith
