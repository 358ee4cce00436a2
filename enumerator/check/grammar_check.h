#pragma once

#include "enumerator/check/finding.h"
#include "enumerator/runtime/workers.h"
#include "enumerator/terms/sampling/sampler.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

struct GrammarCheckOptions {
  /// Without it, the check ends before the first size that would take more than a few seconds.
  std::optional<Size> max_size{};
  RewriterFactory rewriter = make_ext_rewriter;
  SamplingOptions sampling{};
  /// Count only its part of the terms, and of the start terms of `max_size` build no others.
  Shard shard{};
  /// Where the grammar is, for the faults that no rule is to blame for.
  std::string file{};
  size_t line = 1;
};

/// Compares every term of every non-terminal with its rewritten form on sample points, as in Nötzli
/// et al. (SAT 2019), section 5.4. No term is left out on the word of the rewriter. Adds a summary,
/// and a finding for each kind of fault, even when it throws. Throws RewriterFailure if terms were
/// left unchecked, and none with an operator was checked.
void check_grammar(const Grammar& grammar, TermStore& terms, const GrammarCheckOptions& options,
                   Workers& workers, CheckReport& report);

}  // namespace rulesmith
