#pragma once

#include <string>
#include <vector>

#include "solver/smt/script.h"

namespace rulesmith::test {

/// The responses to a script, run in this process with models checked.
inline std::vector<std::string> responses_to(std::string_view script,
                                             const SolverOptions& options = {}) {
  CommandStream commands("in.smt2", script);
  std::vector<std::string> responses;
  // It is asked every few thousand steps, so a search that runs away fails its test soon.
  auto has_run_away = [polls = 0]() mutable { return ++polls > 20000; };
  const ScriptOptions all{.solver = options, .check_models = true, .should_stop = has_run_away};
  Script running(commands, all, [&](std::string_view text) { responses.emplace_back(text); });
  while (running.read()) {
    running.execute();
    running.answer();
  }
  return responses;
}

}  // namespace rulesmith::test
