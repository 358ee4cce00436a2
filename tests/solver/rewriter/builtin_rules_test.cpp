#include "solver/rewriter/builtin_rules.h"

#include <set>

#include <gtest/gtest.h>

#include "enumerator/check/instances/instances.h"
#include "tests/support/fixtures.h"
#include "tests/support/rules.h"

namespace rulesmith::test {
namespace {

bool fires(const RewriteRule& rule, TermStore& terms, TermId term) {
  bool fired = false;
  const bool is_std = rule.file.find("/std/") != std::string::npos;
  const std::unique_ptr<Rewriter> rewriter =
      (is_std ? make_std_rewriter : make_ext_rewriter)(terms);
  rewriter->report_to(
      {.tracer = [&](const RewriteStep& step) { fired |= step.name == rule.name; }});
  rewriter->rewrite(term);
  return fired;
}

TEST(BuiltinRules, EachFiresAndEachConditionStopsIt) {
  // By rule: a term where it fires, and one where it must not.
  auto unused = read_examples("rule_examples.tsv");
  std::set<std::string> names;
  for (const RewriteRule& rule : builtin_rules()) {
    EXPECT_TRUE(names.insert(rule.name).second) << rule.label();
    Workbench bench;
    if (const auto example = unused.extract(rule.name)) {
      EXPECT_TRUE(fires(rule, bench.terms, bench.parse(example.mapped().first))) << rule.label();
      EXPECT_FALSE(fires(rule, bench.terms, bench.parse(example.mapped().second))) << rule.label();
      continue;
    }
    EXPECT_FALSE(rule.condition) << rule.label() << " needs a row in rule_examples.tsv";
    const auto fires_on = [&](const Instance& instance) {
      return fires(rule, bench.terms, instance.claim.lhs);
    };
    EXPECT_TRUE(std::ranges::any_of(instances_of(bench.terms, rule, 0, 40).all, fires_on))
        << rule.label();
  }
  EXPECT_TRUE(unused.empty()) << "no rule is named " << unused.begin()->first;
}

}  // namespace
}  // namespace rulesmith::test
