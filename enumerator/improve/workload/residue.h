#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include <absl/functional/function_ref.h>

#include "enumerator/improve/workload/workload.h"
#include "enumerator/runtime/workers.h"

namespace rulesmith::improve {

/// A new rewriter of `workload`, which must have one, that takes any terms of `terms`.
std::unique_ptr<Rewriter> rewriter_for(const Workload& workload, TermStore& terms);

/// What the rewriter leaves of one file of a workload.
class Residue {
 public:
  /// Throws InputError, Stopped and RewriterFailure.
  Residue(const Workload& workload, const std::string& file);
  Residue(const Residue&) = delete;
  Residue& operator=(const Residue&) = delete;
  ~Residue() = default;

  TermStore& terms() { return terms_; }
  Terms roots() const { return problem_.terms; }
  /// Says what was left out of the file. Empty if nothing was.
  const std::string& warning() const { return problem_.warning; }

  /// Whether the rewriter can be run on other roots. It cannot if it takes only whole modules.
  bool can_rewrite() const { return rewriter_ != nullptr; }
  /// What the rewriter makes of `roots`.
  std::vector<TermId> rewritten(std::vector<TermId> roots);

 private:
  TermStore terms_;
  Problem problem_;
  std::unique_ptr<Rewriter> rewriter_;
};

/// Gives `visit` the number of each file and its residue, on any thread, and returns warnings. A
/// file on which the rewriter fails is left out, unless it fails on all. Throws InputError, Stopped
/// and RewriterFailure.
std::vector<std::string> for_each_residue(const Workload& workload, Workers& workers,
                                          absl::FunctionRef<void(size_t, Residue&)> visit);

}  // namespace rulesmith::improve
