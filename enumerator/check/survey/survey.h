#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>

#include "enumerator/check/finding.h"
#include "enumerator/check/survey/examiner.h"
#include "enumerator/runtime/workers.h"

namespace rulesmith {

struct SurveyOptions {
  /// A command must survive its breakdowns; see ExternalCommand.
  FreshRewriter rewriter = make_ext_rewriter;
  /// The most operators in a term. Up to 2, the survey ends with its systematic part.
  uint32_t max_size = 8;
  /// The points at which a term is compared with its answer.
  size_t points = 64;
  uint64_t seed = 0;
  /// The batches of terms are dealt out among the shards. Each shard probes the rewriter itself.
  Shard shard{};
  /// Is told the name of each kind of fault as soon as it is found. May be empty.
  std::function<void(const std::string&)> on_fault{};
};

/// Checks a rewriter without a grammar. Finds what the rewriter accepts, goes through the
/// CoveragePlan, and then tries random terms until the budget ends. Keeps `report.survey` and a
/// finding for each kind of fault up to date, so the report must have no other findings. Throws
/// Stopped, and RewriterFailure if the rewriter accepts nothing.
void survey_rewriter(const SurveyOptions& options, Workers& workers, CheckReport& report);

}  // namespace rulesmith
