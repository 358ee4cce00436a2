#include "enumerator/discover/findings.h"

#include <string>

#include <gtest/gtest.h>

#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"

namespace rulesmith::test {
namespace {

/// What is listed for a rule that keeps terms defined only from right to left, as "L = R".
std::string listed_if_only_flipped_holds(const std::string& lhs, const std::string& rhs) {
  Workbench bench;
  const Rule rule{
      .lhs = bench.parse(lhs), .rhs = bench.parse(rhs), .size = 0, .status = Status::Proved};
  DiscoveryOptions options;
  options.keeps_defined = [&](TermStore& terms, const Claim& claim) {
    return to_smtlib(terms, claim.lhs) == rhs;
  };
  const DiscoveryObserver observer;
  Report report;
  Findings(bench.terms, options, observer, report).add(rule);
  if (report.rules.empty()) return "nothing";
  const Rule& listed = report.rules.front();
  return to_smtlib(bench.terms, listed.lhs) + " = " + to_smtlib(bench.terms, listed.rhs);
}

TEST(Findings, AFlippedRuleMakesNoTermLarger) {
  EXPECT_EQ(listed_if_only_flipped_holds("(bvand s t)", "(bvand t s)"),
            "(bvand t s) = (bvand s t)");
  // Both sides have two distinct applications.
  EXPECT_EQ(listed_if_only_flipped_holds("(bvand (bvneg s) (bvneg s))", "(bvneg (bvor s s))"),
            "nothing");
}

TEST(Findings, AFlippedRuleBringsInNoVariable) {
  EXPECT_EQ(listed_if_only_flipped_holds("(bvand s #x00)", "(bvsub t t)"), "nothing");
  EXPECT_EQ(listed_if_only_flipped_holds("(bvlshr #x01 #x01)", "(bvsub t t)"),
            "(bvsub t t) = (bvlshr #x01 #x01)");
}

}  // namespace
}  // namespace rulesmith::test
