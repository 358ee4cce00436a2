#pragma once

#include <string>
#include <vector>

#include "enumerator/check/check_writers.h"
#include "enumerator/run/run_config.h"
#include "tools/common/exit.h"

namespace rulesmith {

/// The flags of rewrite-check. A flag that names a file is empty if it was not given.
struct CheckArguments {
  std::vector<std::string> files;
  std::string format;
  bool builtin = false;
  bool repair = false;
  bool lint = false;
  bool survey = false;
  RunConfig config;
  FailurePolicy fail_on{Shortfall::Unsound};
  bool strict = false;
  std::string json;
  std::string junit;
  std::string cache;
  std::string baseline;
  bool quiet = false;

  /// `--strict` includes all that `--fail-on` can name.
  FailurePolicy policy() const { return strict ? FailurePolicy::strict() : fail_on; }
};

/// Reads the files, checks them, and writes all that the flags ask for.
ExitCode run_check(const CheckArguments& arguments);

}  // namespace rulesmith
