#pragma once

#include "enumerator/improve/costs.h"
#include "enumerator/run/grammar_file.h"
#include "enumerator/run/run_config.h"
#include "enumerator/run/warn.h"

namespace rulesmith {

/// What operators cost in a run on `file`, which was read from `source`: what `--cost` says, or
/// else the `:weight` of their production, or else the `:cost` of their semantics. Throws
/// UsageError and InputError.
Costs costs_for(const RunConfig& config, const GrammarFile& file, const Source& source, Warn warn);

/// Warns that the weights of `file`, if it has any, count only in a run that lists improvements.
void warn_of_unused_weights(const GrammarFile& file, const Source& source, Warn warn);

}  // namespace rulesmith
