#pragma once

#include "enumerator/discover/discovery.h"
#include "enumerator/runtime/machine.h"
#include "tools/common/exit.h"
#include "tools/common/rewriter_options.h"

namespace rulesmith {

/// The flags of rewrite-enum.
struct EnumArguments {
  std::string grammar;
  std::string function;
  std::string json;
  std::string database;
  std::string queries;
  std::string prover;
  double prover_seconds = 10;
  std::vector<std::string> explain;
  DiscoveryOptions discovery{.filters = {.derive = true}, .threads = available_cores()};
  ProofOptions proof;
  bool no_prove = false;
  bool ignore_constraints = false;
  RewriterOptions rewriter;
  Limits limits;
  bool quiet = false;
  bool print_grammar = false;
  bool fail_on_regression = false;
  const CLI::App* given = nullptr;
};

/// Reads the grammar, enumerates, and writes all that the flags ask for.
ExitCode run_enumeration(EnumArguments& arguments);

}  // namespace rulesmith
