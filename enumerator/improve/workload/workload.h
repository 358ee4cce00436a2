#pragma once

#include <functional>
#include <string>
#include <vector>

#include "solver/rewriter/rewriter.h"
#include "solver/syntax/problem.h"

namespace rulesmith {

/// The user's own SMT-LIB problems and LLVM modules, and the rewriter that runs on them.
struct Workload {
  std::vector<std::string> files;
  /// Each call must return a factory that shares no process with any other, and any thread may
  /// call it. If it is empty, the files are taken as they are.
  std::function<RewriterFactory()> new_rewriter{};
  /// If the rewriter is LLVM's: runs it on a whole module, and reads what it leaves.
  std::function<Problem(const Source&, TermStore&)> optimise_module{};
};

/// Whether `file` is taken for an LLVM module.
inline bool is_module(const std::string& file) { return has_extension(file, ".ll"); }

}  // namespace rulesmith
