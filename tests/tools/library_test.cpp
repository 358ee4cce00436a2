#include <gmock/gmock.h>
#include <rulesmith/rulesmith.h>

namespace rulesmith::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr const char* kGrammar = R"((define-fun twice ((v Int)) Int (+ v v))
  (synth-fun f ((x Int)) Int ((S Int)) ((S Int (x 0 (- 1) (- S S) (twice S))))))";

Term as_it_is(const Term& term) { return term; }

std::vector<std::string> missing(const RewriteFunction& rewrite, unsigned threads = 1) {
  std::vector<std::string> rules;
  for (const MissingRule& rule :
       find_missing_rules(kGrammar, rewrite, {.max_size = 1, .threads = threads}).found) {
    EXPECT_TRUE(rule.is_proved);
    rules.push_back(rule.lhs.text() + " = " + rule.rhs.text());
  }
  return rules;
}

TEST(Library, ARuleIsMissingUntilTheFunctionHasIt) {
  const auto cancel = [](const Term& term) {
    return term.head == "-" && term.arguments[0] == term.arguments[1] ? Term{"0"} : term;
  };
  EXPECT_THAT(missing(as_it_is), testing::Contains("(- x x) = 0"));
  EXPECT_THAT(missing(cancel), testing::Not(testing::Contains("(- x x) = 0")));
  EXPECT_EQ(missing(cancel, 2), missing(cancel));
  EXPECT_THAT(find_unsound_rewrites(kGrammar, cancel).found, testing::IsEmpty());
}

TEST(Library, AConditionalRuleIsMissingUntilTheFunctionHasItsInstances) {
  constexpr const char* kShifts =
      "(synth-fun f ((x (_ BitVec 8))) (_ BitVec 8) ((S (_ BitVec 8)))"
      " ((S (_ BitVec 8) (x (bvshl S S)))))";
  const auto with_constants = [&](const RewriteFunction& rewrite) {
    std::vector<std::string> rules;
    for (const ConditionalRule& rule :
         find_conditional_rules(kShifts, rewrite, {.constants = 1}, {.max_size = 1}).found) {
      if (rule.constants != std::vector<std::string>{"c0"}) continue;
      rules.push_back(rule.lhs.text() + " = " + rule.rhs.text() + " if " + rule.condition.text());
    }
    return rules;
  };
  const auto shift_out = [](const Term& term) {
    const bool is_past_width = term.head == "bvshl" && term.arguments[1].head.starts_with("#x") &&
                               term.arguments[1].head >= "#x08";
    return is_past_width ? Term{"#x00"} : term;
  };
  EXPECT_THAT(with_constants(as_it_is),
              testing::ElementsAre("(bvshl x c0) = #x00 if (bvuge c0 #x08)"));
  EXPECT_THAT(with_constants(shift_out), testing::IsEmpty());
  EXPECT_THAT([&] { find_conditional_rules(kShifts, as_it_is, {.predicates = "(synth-fun"}); },
              ThrowsMessage<Error>(HasSubstr("<predicates>:1:1")));
}

TEST(Library, AWrongRewriteComesWithACounterexample) {
  const auto first = [](const Term& term) { return term.head == "+" ? term.arguments[0] : term; };
  const auto faults = find_unsound_rewrites(kGrammar, first, {.max_size = 1}).found;
  ASSERT_EQ(faults.size(), 1);
  EXPECT_EQ(faults[0].term, "(+ x x)");
  EXPECT_NE(faults[0].term_value, faults[0].result_value);
  EXPECT_THAT(faults[0].counterexample,
              testing::ElementsAre(std::pair("x", faults[0].result_value)));
}

TEST(Library, FaultsReachTheCaller) {
  EXPECT_THAT([] { find_missing_rules("(synth-fun", as_it_is); },
              ThrowsMessage<Error>(HasSubstr("<grammar>:1:1")));
  EXPECT_THAT([] { missing([](const Term&) { return Term{"true"}; }); },
              ThrowsMessage<Error>(HasSubstr("sort Bool")));
  EXPECT_THAT(
      [] {
        find_unsound_rewrites(kGrammar, [](const Term& term) { return Term{"mine", {term}}; });
      },
      ThrowsMessage<Error>(HasSubstr("unknown operator")));
  EXPECT_THROW(missing([](const Term&) -> Term { throw std::domain_error("mine"); }, 2),
               std::domain_error);
}

TEST(Library, ATimeLimitLeavesTheResultIncomplete) {
  EXPECT_FALSE(
      find_missing_rules(kGrammar, as_it_is, {.max_size = 99, .time_limit = 0.05}).is_complete);
  EXPECT_FALSE(
      find_unsound_rewrites(kGrammar, as_it_is, {.max_size = 99, .time_limit = 0.05}).is_complete);
}

}  // namespace
}  // namespace rulesmith::test
