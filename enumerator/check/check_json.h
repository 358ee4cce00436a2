#pragma once

#include "enumerator/check/failure_policy.h"
#include "enumerator/check/finding.h"
#include "solver/syntax/source.h"

namespace rulesmith {

/// The report in format 1, which docs/rewrite-check.md describes.
std::string to_json(const CheckReport& report);

/// The results of an earlier report that were short of a proof.
class Baseline {
 public:
  /// Throws InputError.
  explicit Baseline(const Source& source);

  /// Whether the baseline has a result with the name, verdict and id of `finding`. So a rule may
  /// have moved, but one that was edited or renamed is new. A result without an id is compared by
  /// its two sides instead. If `policy` fails on undecided instances, a rule that had none is new
  /// too.
  bool has(const Finding& finding, FailurePolicy policy) const;

 private:
  std::vector<Finding> findings_;
};

}  // namespace rulesmith
