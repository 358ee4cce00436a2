#pragma once

#include <fmt/core.h>

#include "enumerator/check/finding.h"
#include "tests/support/process.h"

namespace rulesmith::test {

inline const std::vector<std::string> kZ3{"z3", "-in", "-t:1000", "-T:20"};
/// cvc5 can overrun the limit of a check for ever, so the whole run has one too.
inline const std::vector<std::string> kCvc5{"cvc5",          "--lang=smt2", "-i",
                                            "--strings-exp", "--fp-exp",    "--tlimit-per=1000",
                                            "--tlimit=60000"};

/// Whether `oracle` finds that the counterexample meets the condition and gives the two values.
inline bool confirms(const std::vector<std::string>& oracle, const Finding& finding) {
  const Counterexample& point = finding.counterexample.value();
  std::string script = "(set-logic ALL)\n";
  for (const auto& [name, sort, value] : point.entries)
    script += fmt::format("(define-fun {} () {} {})\n", name, sort, value);
  std::vector<std::string> facts = point.open_results;
  if (!finding.condition.empty()) facts.push_back(finding.condition);
  facts.push_back(fmt::format("(not (= {} {}))", finding.lhs, finding.rhs));
  facts.push_back(fmt::format("(= {} {})", finding.lhs, point.lhs_value));
  facts.push_back(fmt::format("(= {} {})", finding.rhs, point.rhs_value));
  for (const std::string& fact : facts) script += fmt::format("(assert {})\n", fact);
  return run(oracle, script + "(check-sat)\n").out == "sat\n";
}

}  // namespace rulesmith::test
