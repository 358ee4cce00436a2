#include "enumerator/discover/literal_instances.h"

#include <gmock/gmock.h>

#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"

namespace rulesmith::test {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::SizeIs;

/// A rule over the variable `v` and the constants `c0`, `c1` and `c2`, all of one sort.
struct ConstantRule {
  ConstantRule(Sort sort, const char* lhs, const char* rhs, const char* condition = nullptr) {
    bench.variables.push_back(bench.terms.variable("v", sort));
    for (const char* name : {"c0", "c1", "c2"})
      bench.variables.push_back(bench.terms.symbolic_constant(name, sort));
    rule.lhs = bench.parse(lhs);
    rule.rhs = bench.parse(rhs);
    if (condition != nullptr) rule.condition = bench.parse(condition);
  }

  /// Each instance as "L = R".
  std::vector<std::string> instances() {
    std::vector<std::string> texts;
    for (const auto [lhs, rhs] : literal_instances(bench.terms, rule))
      texts.push_back(to_smtlib(bench.terms, lhs) + " = " + to_smtlib(bench.terms, rhs));
    return texts;
  }

  Workbench bench;
  Rule rule{kNoTerm, kNoTerm, 0, Status::Proved};
};

TEST(LiteralInstances, MeetTheConditionAndPutOneLast) {
  ConstantRule power(Sort::bit_vector(4), "(bvurem v c0)", "(bvand v (bvsub c0 #x1))",
                     "(and (distinct c0 #x0) (= (bvand c0 (bvsub c0 #x1)) #x0))");
  EXPECT_THAT(power.instances(),
              ElementsAre("(bvurem v #x4) = (bvand v #x3)", "(bvurem v #x8) = (bvand v #x7)",
                          "(bvurem v #x2) = (bvand v #x1)", "(bvurem v #x1) = (bvand v #x0)"));
}

TEST(LiteralInstances, FoldOnlyWhatHasASymbolicConstant) {
  ConstantRule sum(Sort::integer(), "(+ (+ v c0) c1 (* 2 3))", "(+ v (+ c0 c1 (* 2 3)))");
  EXPECT_THAT(sum.instances(), SizeIs(8));
  EXPECT_EQ(sum.instances().at(0), "(+ (+ v 4) 5 (* 2 3)) = (+ v 15)");

  ConstantRule word(Sort::string(), "(str.in_re v (str.to_re (str.++ c0 c0)))",
                    "(= v (str.++ c0 c0))");
  EXPECT_EQ(word.instances().at(0), R"((str.in_re v (str.to_re "ABAB")) = (= v "ABAB"))");
}

TEST(LiteralInstances, FindRareTuples) {
  const auto expect_true_instances = [](Sort sort, const char* condition, size_t count) {
    // The left side shows the literals, and the right side is the condition, folded.
    ConstantRule rare(sort, "(distinct v c0 c1 c2)", condition, condition);
    EXPECT_THAT(rare.instances(), SizeIs(count)) << condition;
    EXPECT_THAT(rare.instances(), Each(testing::EndsWith(" = true"))) << condition;
  };
  const Sort word = Sort::bit_vector(32);
  expect_true_instances(word, "(= (bvpopcount c0) (bvpopcount c1) #x00000001)", 8);
  expect_true_instances(word, "(and (= (bvmul c0 c1) c2) (bvult c0 c1))", 8);
  expect_true_instances(word, "(= (bvadd c0 c1) #x00000020)", 8);
  expect_true_instances(word, "(= (bvxor c0 c1) #xffffffff)", 8);
  expect_true_instances(Sort::integer(), "(and (> c0 0) (= (mod c1 c0) 0) (> c2 1000))", 8);
  expect_true_instances(Sort::real(), "(and (< 0.0 c0) (< c0 c1) (< c1 1.0))", 1);
  expect_true_instances(Sort::string(), "(= (str.++ c0 c1) c2)", 8);
  // Only the solver finds this one.
  expect_true_instances(word, "(= (bvmul c0 #x00012345) #x00000007)", 1);
}

TEST(LiteralInstances, AreEmptyIfTheConditionNeverHolds) {
  EXPECT_THAT(ConstantRule(Sort::integer(), "(+ v c0)", "v", "(< c0 c0)").instances(), IsEmpty());
}

TEST(LiteralInstances, DoNotDependOnIds) {
  ConstantRule first(Sort::integer(), "(div (* v c0) c1)", "v", "(and (= c0 c1) (> c1 0))");
  ConstantRule second(Sort::integer(), "(div (* v c2) c0)", "v", "(and (= c2 c0) (> c0 0))");
  EXPECT_THAT(first.instances(), SizeIs(8));
  EXPECT_EQ(first.instances(), second.instances());
}

TEST(LiteralInstances, TellAConditionOnVariables) {
  ConstantRule mixed(Sort::integer(), "(mod v c0)", "v", "(and (<= 0 v) (< v c0) (< c0 4))");
  EXPECT_TRUE(has_condition_on_variables(mixed.bench.terms, mixed.rule));
  EXPECT_EQ(mixed.instances().at(0), "(mod v (- 3)) = v");

  ConstantRule plain(Sort::integer(), "(mod (* v c0) c0)", "0", "(distinct c0 0)");
  EXPECT_FALSE(has_condition_on_variables(plain.bench.terms, plain.rule));
}

}  // namespace
}  // namespace rulesmith::test
