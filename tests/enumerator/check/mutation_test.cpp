// Breaks the built-in rules one at a time, and counts how many of the mutants that Z3 or cvc5
// refutes are caught. scripts/mutate runs all of them.

#include <gtest/gtest.h>

#include "enumerator/check/instances/instances.h"
#include "enumerator/check/rule_check.h"
#include "solver/rewriter/builtin_rules.h"
#include "solver/syntax/printer.h"
#include "solver/term/derived.h"
#include "solver/term/transform.h"
#include "tests/support/mutants.h"
#include "tests/support/oracles.h"
#include "tests/support/rules.h"

namespace rulesmith::test {
namespace {

std::vector<RewriteRule> all_mutants() {
  std::vector<RewriteRule> mutants;
  for (const RewriteRule& rule : builtin_rules())
    std::ranges::move(mutants_of(rule), std::back_inserter(mutants));
  return mutants;
}

/// The oracles get other instances than the check had.
bool oracles_refute(const RewriteRule& rule) {
  constexpr size_t kInstances = 12;
  TermStore terms;
  const std::vector<Instance> instances = instances_of(terms, rule, 77).all;
  std::string script = "(set-logic ALL)\n";
  for (size_t i = 0; i < instances.size(); i += instances.size() / kInstances + 1) {
    const auto [variables, condition, lhs, rhs] = instances[i].claim;
    const TermId query =
        to_standard(terms, terms.make(Op::And, {condition, terms.make(Op::Distinct, {lhs, rhs})}));
    script += "(push 1)";
    for (const TermId variable : variables_of(terms, {&query, 1})) {
      script += fmt::format("(declare-const {} {})", to_smtlib(terms, variable),
                            terms.sort(variable).name());
    }
    script += fmt::format("(assert {})(check-sat)(pop 1)\n", to_shared_smtlib(terms, query));
  }
  // After an error an assertion may be missing, and then `sat` means nothing.
  return std::ranges::any_of(std::array{kZ3, kCvc5}, [&](const auto& oracle) {
    const std::vector<std::string> lines = lines_of(run(oracle, script).out);
    const auto is_error = [](const std::string& line) { return line.starts_with("(error"); };
    return std::ranges::find(lines, "sat") < std::ranges::find_if(lines, is_error);
  });
}

TEST(Mutation, NearlyEveryMutantThatAnOracleRefutesIsCaught) {
  const std::vector<RewriteRule> mutants = all_mutants();
  const size_t stride = std::getenv("RULESMITH_ALL_MUTANTS") != nullptr ? 1 : mutants.size() / 100;
  size_t caught = 0;
  size_t unconfirmed = 0;
  size_t missed = 0;
  for (size_t i = 0; i < mutants.size(); i += stride) {
    const Finding finding = check_rule(mutants[i]);
    if (finding.verdict == RuleVerdict::Unsound) {
      ++(confirms(kZ3, finding) || confirms(kCvc5, finding) ? caught : unconfirmed);
    } else if (oracles_refute(mutants[i])) {
      EXPECT_NE(finding.verdict, RuleVerdict::Proved) << to_rare(mutants[i]);
      fmt::print("missed: {}\n", to_rare(mutants[i]));
      ++missed;
    }
  }
  fmt::print(
      "Of {} mutants the oracles refute {}, and {} of those are caught. {} more are caught "
      "that they cannot judge.\n",
      (mutants.size() + stride - 1) / stride, caught + missed, caught, unconfirmed);
  EXPECT_GE(caught, 40U);
  EXPECT_GE(caught * 100, (caught + missed) * 98);
}

}  // namespace
}  // namespace rulesmith::test
