#pragma once

#include <string>
#include <vector>

#include "enumerator/prove/claim.h"
#include "enumerator/runtime/budget.h"
#include "solver/smt/solver.h"

namespace rulesmith {

/// Another SMT solver, which reads SMT-LIB from its standard input. Each query gets a process of
/// its own, so a crash or a hang costs only that query. Any thread may ask.
class ExternalProver {
 public:
  /// Tries the command on two trivial queries. Throws std::runtime_error if it gets either wrong.
  ExternalProver(std::string command, double seconds, const Budget& budget);

  /// Whether `claim` has a counterexample. After Sat, `values` has what the solver gave for each of
  /// the claim's variables, which the caller must still check. Throws Stopped.
  Answer ask(TermStore& terms, const Claim& claim, std::vector<Value>& values) const;

 private:
  struct Reply {
    std::string output;
    std::string complaint;  // How the process ended, and what it wrote to standard error.
  };
  Reply run(const std::string& script) const;

  std::string command_;
  double seconds_;
  const Budget& budget_;
};

}  // namespace rulesmith
