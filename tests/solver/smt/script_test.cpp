#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/process.h"
#include "tests/support/scripts.h"

namespace rulesmith::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

TEST(Script, PrintsValuesAndAModelThatZ3Accepts) {
  const std::string assertions = R"(
    (assert (and (= (select m 1) (- 2)) (= (select m 2) 3) (= |a b| (/ 1 3)) (bvult #xe v)))
    (assert (and (= (f 1 true) 5) (= (f 2 true) 6))))";
  const std::vector<std::string> responses = responses_to(
      "(declare-const m (Array Int Int))(declare-const |a b| Real)(declare-const v (_ BitVec "
      "4))(declare-fun f (Int Bool) Int)" +
      assertions + "(check-sat)(get-value (|a b| v (+ 1 ; one\n (f 2 true))))(get-model)");
  ASSERT_THAT(responses, ElementsAre("sat", "((|a b| (/ 1.0 3.0)) (v #xf) ((+ 1 (f 2 true)) 7))",
                                     StartsWith("(\n  (define-fun m ")));
  EXPECT_EQ(run({"z3", "-in"},
                responses[2].substr(1, responses[2].size() - 2) + assertions + "(check-sat)")
                .out,
            "sat\n");
}

TEST(Script, ScopesHoldDeclarationsUnlessTheyAreGlobal) {
  const std::string scoped =
      "(push 2)(declare-sort U 0)(declare-const x U)(define-fun f ((u U)) U u)(assert "
      "false)(check-sat)(pop 2)";
  EXPECT_THAT(responses_to(scoped + "(check-sat)(assert (= x x))" + scoped),
              ElementsAre("unsat", "sat", HasSubstr("unknown symbol 'x'"), "unsat"));
  EXPECT_THAT(responses_to("(set-option :global-declarations true)" + scoped +
                           "(assert (distinct (f x) x))(check-sat)"),
              ElementsAre("unsat", "unsat"));
}

TEST(Script, ResetsForgetWhatTheyShould) {
  EXPECT_THAT(
      responses_to(
          R"((set-logic QF_LIA)(set-option :random-seed 3)(declare-const x Int)(assert false)(push 1)
    (reset-assertions)(declare-const x Bool)(check-sat)(get-option :random-seed)(get-info :assertion-stack-levels)
    (reset)(set-logic QF_BV)(get-option :random-seed)(exit)(check-sat))"),
      ElementsAre("sat", "3", "(:assertion-stack-levels 0)", "0"));
}

TEST(Script, NamesGiveCoresAndAssignments) {
  EXPECT_THAT(
      responses_to(R"((set-option :produce-unsat-cores true)(set-option :produce-assertions true)
    (declare-const x Int)(declare-const p Bool)(declare-const q Bool)
    (assert (! (> x 5) :named big))(assert (! (or q (! (< x 0) :named |is negative|)) :named either))
    (check-sat)(get-assignment)
    (assert (! (=> p (< x 3)) :named small))(check-sat-assuming (q p))(get-unsat-core)(get-unsat-assumptions)
    (reset-assertions)(assert (=> true false))(get-assertions))"),
      ElementsAre("sat", "((big true) (|is negative| false) (either true))", "unsat", "(big small)",
                  "(p)", "((=> true false))"));
}

TEST(Script, DefinesSortsAndFunctions) {
  EXPECT_THAT(
      responses_to(
          R"((declare-sort Pair 2)(define-sort Set (T) (Array T Bool))(define-sort Twice (T) (Pair T T))
    (declare-const s (Set (Twice Int)))(declare-const e (Pair Int Int))
    (define-fun has ((x (Pair Int Int))) Bool (select s x))(define-const yes Bool (has e))
    (assert yes)(check-sat)(get-value (e (has (as e (Twice Int))))))"),
      ElementsAre("sat",
                  "((e (as |@(Pair Int Int)_0| (Pair Int Int))) ((has (as e (Twice Int))) true))"));
}

TEST(Script, AnswersOptionsAndQuestions) {
  EXPECT_THAT(
      responses_to(R"smt((set-option :frobnicate 1)(set-info :source |a ( b|)
    (get-info :name)(get-info :error-behavior)(get-info :age)(echo "a""b)")(get-proof)
    (declare-const x Int)(simplify (- (+ x 1) x))(simplify (exists ((y Int)) (<= (+ y y) 5)))
    (set-option :reproducible-resource-limit 1)(assert (< 0 x 2))(check-sat)(get-info :reason-unknown)
    (get-info :all-statistics)(set-option :print-success true)(exit))smt"),
      ElementsAre("unsupported", "(:name \"Rulesmith\")", "(:error-behavior continued-execution)",
                  "unsupported", "\"a\"\"b)\"", "unsupported", "1", "(exists ((y Int)) (<= y 2))",
                  "unknown", "(:reason-unknown resourceout)", StartsWith("(:steps "), "success",
                  "success"));
}

TEST(Script, AnErrorHasItsPlaceAndChangesNothing) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"(assert (+ x 1))", "2:9: an assertion has sort Int, but must be Bool"},
      {"(assert (and false (< x true)))", "2:25: argument 2 of '<' has sort Bool, but must be Int"},
      {"(assert (! false :named x))", "2:25: 'x' exists already"},
      {"(assert (and (! false :named n) y))", "2:33: unknown symbol 'y'"},
      {"(assert (select x 1))", "2:17: argument 1 of 'select' has sort Int, but must be an array"},
      {"(assert (forall ((y Int)) y))", "2:27: the body of a quantifier must be Bool"},
      {"(assert #q)", "2:9: '#q' is not a bit-vector"},
      {"(assert false false)", "2:1: expected (assert term)"},
      {"(asert false)", "2:2: unknown command 'asert'; hint: did you mean 'assert'?"},
      {"(declare-const x Bool)", "2:16: 'x' exists already"},
      {"(declare-const n (Array Int))", "2:18: the sort 'Array' takes 2 arguments"},
      {"(define-fun n () Bool 1)", "2:23: the body of 'n' has sort Int, but must be Bool"},
      {"(pop 1)", "2:1: cannot pop 1 of 0 levels"},
      {"(get-model)", "2:2: get-model needs the answer sat"},
      {"(set-option :print-success \"yes\")", "2:28: :print-success is true or false"},
      {"(echo 1)", "2:7: expected a string"},
      {"  )", "2:3: unbalanced parenthesis"},
      {"()", "2:1: expected a command"},
      {"check-sat", "2:1: expected a command"}};
  for (const auto& [command, message] : cases) {
    EXPECT_THAT(
        responses_to("(declare-const x Int)\n" + command + "\n(declare-const n Int)(check-sat)"),
        ElementsAre(StartsWith("(error \"in.smt2:" + message), "sat"));
  }
  EXPECT_THAT(responses_to("(check-sat) (assert (not"),
              ElementsAre("sat", StartsWith("(error \"in.smt2:1:13: unbalanced")));
  EXPECT_THAT(responses_to("(assert |\"|)"), ElementsAre(HasSubstr("unknown symbol '\"\"'")));
}

TEST(Script, NeverSaysSatAfterDroppingAnAssertionThatItCouldNotRead) {
  const std::vector<std::string> responses = responses_to(
      "(declare-const f Float32)(push 1)(assert (fp.lt f f))(check-sat)(pop 1)(check-sat)");
  EXPECT_THAT(responses, ElementsAre(HasSubstr("unknown sort"), HasSubstr("unknown symbol"),
                                     "unknown", "sat"));
}

TEST(Script, TermsMayNestAHundredThousandDeep) {
  constexpr size_t kDepth = 100000;
  const std::string symbols =
      "(declare-const p Bool)(declare-const q Bool)(declare-const x Int)(declare-const v (_ BitVec "
      "2))"
      "(declare-sort U 0)(declare-const u U)(declare-fun f (U) U)";
  for (const auto& [around, opening, core] :
       std::vector<std::array<const char*, 3>>{{"(xor p {})", "(not ", "p"},
                                               {"(xor p {})", "(let ((p (not p))) ", "p"},
                                               {"(and p (not q) {})", "(and p (or q ", "false"},
                                               {"(< {} x)", "(+ 1 ", "x"},
                                               {"(distinct v {})", "(bvadd #b01 ", "v"},
                                               {"(and p (not (= {} x)))", "(ite (or p q) x ", "0"},
                                               {"(and (= u (f u)) (distinct u {}))", "(f ", "u"}}) {
    std::string term;
    for (size_t i = 0; i < kDepth; ++i) term += opening;
    const auto unclosed =
        static_cast<size_t>(std::ranges::count(term, '(') - std::ranges::count(term, ')'));
    term += core + std::string(unclosed, ')');
    EXPECT_THAT(responses_to(symbols + "(assert " + fmt::format(fmt::runtime(around), term) +
                             ")(check-sat)"),
                ElementsAre("unsat"))
        << opening;
  }
}

}  // namespace
}  // namespace rulesmith::test
