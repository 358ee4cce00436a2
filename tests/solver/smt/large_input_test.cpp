// Work is counted in steps, which are the same on every machine, so these tests read no clock.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/answers.h"

namespace rulesmith::test {
namespace {

using testing::ElementsAre;

/// `shape` for each number below `count`, which it gets as {0}, and the next one as {1}.
std::string for_each_number(size_t count, std::string_view shape) {
  std::string text;
  for (size_t i = 0; i < count; ++i) text += fmt::format(fmt::runtime(shape), i, i + 1);
  return text;
}

std::string constants(size_t count, std::string_view sort) {
  return for_each_number(count, fmt::format("(declare-const x{{0}} {})", sort));
}

/// The steps that a script takes, all of whose checks must answer `answer`.
uint64_t steps_of(const std::string& script, const char* answer) {
  std::vector<std::string> responses = responses_to(script + "(get-info :all-statistics)");
  const std::string statistics = responses.back();
  responses.pop_back();
  EXPECT_THAT(responses, testing::Each(answer));
  return std::stoull(statistics.substr(std::string_view("(:steps ").size()));
}

void expect_linear(const std::function<std::string(size_t)>& script, const char* answer) {
  const uint64_t steps = steps_of(script(500), answer);
  EXPECT_LT(steps_of(script(2000), answer), 6 * steps) << script(2);
}

TEST(LargeInput, AShiftAmountMayExceedAWord) {
  for (const char* amount : {"128", "9223372036854775808", "18446744073709551616",
                             "18446744073709551617", "340282366920938463463374607431768211455"}) {
    const std::string script = fmt::format(
        "(declare-const x (_ BitVec 128))(define-const y (_ BitVec 128) (bvshl x (_ bv{} 128)))"
        "(check-sat-assuming ((distinct y x) (distinct y (bvadd x x))))"
        "(check-sat-assuming ((distinct y (_ bv0 128))))",
        amount);
    EXPECT_THAT(responses_to(script, {.normaliser = {.pattern_rules = false}}),
                ElementsAre("sat", "unsat"));
  }
}

TEST(LargeInput, AConcatenationMayHaveAnyNumberOfParts) {
  for (const size_t count : {64U, 65U, 300U}) {
    const std::string whole = "(str.++" + for_each_number(count, " x{0}") + ")";
    expect_answer("sat", constants(count, "String"), "(= " + whole + " \"ab\")");
    expect_answer("unsat", constants(count, "String"),
                  "(= " + whole + " \"ab\") (> (str.len x7) 2)");
  }
  // It has 2^60 parts.
  const std::string doubled = for_each_number(60, "(let ((x (str.++ x x))) ");
  expect_answer("unsat", declare("x", "String"),
                doubled + "(< 0 (str.len x) 1000)" + std::string(60, ')'));
}

TEST(LargeInput, SoMayThatOfRegularExpressions) {
  constexpr size_t kParts = 100000;
  const std::string digit = "(re.range \"0\" \"9\")";
  const std::string flat = "(re.++" + for_each_number(kParts, " d") + ")";
  const std::string nested =
      for_each_number(kParts - 1, "(re.++ d ") + "d" + std::string(kParts - 1, ')');
  for (const std::string& language : {flat, nested}) {
    const auto membership = [&](size_t length) {
      return fmt::format("(check-sat-assuming ((let ((d {})) (str.in_re \"{}\" {}))))", digit,
                         std::string(length, '7'), language);
    };
    EXPECT_THAT(responses_to(membership(kParts) + membership(kParts - 1)),
                ElementsAre("sat", "unsat"));
  }
}

TEST(LargeInput, ALongPatternMatchesWholeCharactersOnly) {
  // Shifted by one byte, a run of U+0100 looks like a run of U+0001.
  const std::string pattern = for_each_number(20, "\\u{{1}}");
  const std::string decoy = for_each_number(30, "\\u{{100}}");
  expect_answer("sat", "",
                fmt::format(R"((not (str.contains "{1}" "{0}"))
                               (= (str.indexof "{0}{1}{0}" "{0}" 1) 50)
                               (= (str.replace_all "{1}{0}{1}{0}" "{0}" "x") "{1}x{1}x"))",
                            pattern, decoy));
}

TEST(LargeInput, ALongDistinctHasItsMeaningEitherWay) {
  const std::string all = "(distinct" + for_each_number(40, " x{0}") + ")";
  for (const char* sort : {"U", "Int", "Real", "(_ BitVec 6)", "String", "(Array Int Int)"}) {
    const std::string symbols = "(declare-sort U 0)" + constants(40, sort);
    expect_answer("sat", symbols, all);
    expect_answer("sat", symbols, "(not " + all + ") (distinct x0 x1)");
    expect_answer("unsat", symbols, all + " (or (= x3 x17) (= x39 x0))");
  }
  expect_answer("unsat", constants(40, "(_ BitVec 5)"), all);
  expect_answer("sat", constants(40, "Real"), all + for_each_number(40, "(<= (- 1) x{0} 0)"));
  expect_answer("unsat", constants(40, "Int"),
                "(not " + all + ")" + for_each_number(40, "(<= {0} x{0} {0})"));
}

TEST(LargeInput, DistinctTakesLinearWork) {
  for (const char* sort : {"U", "Int", "Real", "(_ BitVec 32)", "String"}) {
    expect_linear(
        [&](size_t count) {
          return "(declare-sort U 0)" + constants(count, sort) + "(assert (distinct" +
                 for_each_number(count, " x{0}") + "))(check-sat)";
        },
        "sat");
  }
}

TEST(LargeInput, SoDoesAChainOfStores) {
  expect_linear(
      [](size_t count) {
        return declare("a", "(Array Int Int)") + declare("j", "Int") + "(assert (< (select " +
               for_each_number(count, "(store ") + "a" + for_each_number(count, " {0} {1})") +
               " j) 0))(check-sat)";
      },
      "sat");
}

TEST(LargeInput, SoDoesASeriesOfChecks) {
  const auto growing = [](size_t count) {
    return constants(count + 1, "Int") +
           for_each_number(count, "(assert (< x{0} x{1}))(check-sat)");
  };
  const auto on_large_base = [](size_t count) {
    return constants(count + 1, "Int") + for_each_number(count, "(assert (<= 0 x{0} 9))") +
           for_each_number(count, "(check-sat-assuming ((< x{0} x{1})))");
  };
  const auto unrolled = [](size_t count) {
    return constants(count + 1, "Int") + "(assert (= x0 0))" +
           for_each_number(count,
                           "(assert (= x{1} (+ x{0} 1)))(push)(assert (< x{1} 0))(check-sat)(pop)");
  };
  const auto tightening = [](size_t count) {
    return declare("xy", "Int") + for_each_number(count, "(assert (> x (+ y {0})))(check-sat)");
  };
  expect_linear(growing, "sat");
  expect_linear(tightening, "sat");
  expect_linear(on_large_base, "sat");
  expect_linear(unrolled, "unsat");
}

TEST(LargeInput, ARepairedModelKeepsWhatEarlierAssertionsRelyOn) {
  // The first assertion is solved for y, so the search never sees the call.
  EXPECT_THAT(responses_to(declare("xyz", "Int") +
                               "(declare-fun f (Int) Int)"
                               "(assert (= y (f x)))(check-sat)(assert (= (f z) 5))(check-sat)"
                               "(get-value ((= y (f x)) (f z)))(assert (> x z))(check-sat)"
                               "(get-value ((= y (f x)) (f z)))",
                           {.work_before_repair = 0}),
              ElementsAre("sat", "sat", "(((= y (f x)) true) ((f z) 5))", "sat",
                          "(((= y (f x)) true) ((f z) 5))"));
}

}  // namespace
}  // namespace rulesmith::test
