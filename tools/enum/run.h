#pragma once

#include <optional>
#include <string>
#include <vector>

#include "enumerator/run/run_config.h"
#include "tools/common/exit.h"

namespace rulesmith {

/// The flags of rewrite-enum. A flag that names a file is empty if it was not given.
struct EnumArguments {
  /// One grammar or problem, or the files and folders of a workload.
  std::vector<std::string> files;
  RunConfig config;
  std::string json;
  std::string database;
  std::string queries;
  /// The two terms of `--explain`, or none.
  std::vector<std::string> explain;
  std::optional<std::string> assuming;
  bool print_grammar = false;
  bool fail_on_regression = false;
  bool quiet = false;
};

/// Reads the grammar, enumerates, and writes all that the flags ask for.
ExitCode run_enumeration(EnumArguments arguments);

}  // namespace rulesmith
