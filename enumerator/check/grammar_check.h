#pragma once

#include "enumerator/check/finding.h"
#include "enumerator/runtime/workers.h"
#include "enumerator/terms/sampling/sampler.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

struct GrammarCheckOptions {
  /// If no size is given, the check ends before the first size that a model of the work puts at
  /// more than a few seconds, when the grammar is exhausted, or after size 20.
  std::optional<Size> max_size{};
  RewriterFactory rewriter = make_ext_rewriter;
  /// Whether `rewriter` is an `llvm_transcriber`. Its results must then refine the terms, and need
  /// not equal them.
  bool is_llvm = false;
  SamplingOptions sampling{};
  /// Only this shard's share of the terms is counted. Of the start terms of `max_size`, only that
  /// share is built. All smaller terms are built and checked by every shard.
  Shard shard{};
  /// Where the grammar is, for the faults that no rule is to blame for.
  std::string file{};
  size_t line = 1;
};

/// Compares every term of every non-terminal with its rewritten form on sample points, as in Nötzli
/// et al. (SAT 2019), section 5.4. No term is left out on the word of the rewriter. Adds a summary,
/// and a finding for each kind of fault, even if an exception ends the check, unless that happens
/// during the setup, such as the sampling of points. Throws RewriterFailure if terms were left
/// unchecked, and none with an operator was checked.
void check_grammar(const Grammar& grammar, TermStore& terms, const GrammarCheckOptions& options,
                   Workers& workers, CheckReport& report);

}  // namespace rulesmith
