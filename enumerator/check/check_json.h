#pragma once

#include <string>
#include <utility>
#include <vector>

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
  /// Whether it has a remark of that kind on rules of those names.
  bool has(const LintRemark& remark) const;

 private:
  /// The kind of each remark, and the names of its rules.
  std::vector<std::pair<std::string, std::vector<std::string>>> remarks_;
  std::vector<Finding> findings_;
};

}  // namespace rulesmith
