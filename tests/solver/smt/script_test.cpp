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
    const bool is_assertion = command.starts_with("(as");
    EXPECT_THAT(
        responses_to("(declare-const x Int)\n" + command + "\n(declare-const n Int)(check-sat)"),
        ElementsAre(StartsWith("(error \"in.smt2:" + message), is_assertion ? "unknown" : "sat"));
  }
  EXPECT_THAT(responses_to("(check-sat) (assert (not"),
              ElementsAre("sat", StartsWith("(error \"in.smt2:1:13: unbalanced")));
  EXPECT_THAT(responses_to("(assert |\"|)"), ElementsAre(HasSubstr("unknown symbol '\"\"'")));
}

TEST(Script, NeverSaysSatAfterDroppingAnAssertionThatItCouldNotRead) {
  const std::vector<std::string> responses = responses_to(
      "(declare-const f (Bag Int))(push 1)(assert (bag.subbag f f))(check-sat)(pop 1)(check-sat)");
  EXPECT_THAT(responses, ElementsAre(HasSubstr("unknown sort"), HasSubstr("unknown symbol"),
                                     "unknown", "sat"));
}

TEST(Script, NeverSaysSatWhileARefusedAssertionIsInScope) {
  for (const char* refused :
       {"(assert ((_ at-most 1) p p))", "(assert (= ((_ zero_extend 16777216) #x00) #x00))",
        "(assert-not p)", "(assert)", "(assert (not p) ; a comment\n #q)", "(not p)",
        "(declare-const q Bool (assert (not p)))", "(define-fun q' () Bool (assert (not p)))"}) {
    const std::string script = fmt::format(
        "(declare-const p Bool)(assert p)(push 1){}(check-sat)(get-info :reason-unknown)"
        "(check-sat-assuming ((not p)))(pop 1)(check-sat)",
        refused);
    EXPECT_THAT(responses_to(script), ElementsAre(StartsWith("(error"), "unknown",
                                                  "(:reason-unknown incomplete)", "unsat", "sat"))
        << refused;
  }
  EXPECT_THAT(responses_to("(assert q)(reset-assertions)(get-objectives)(check-sat)"),
              ElementsAre(StartsWith("(error"), StartsWith("(error"), "sat"));
}

TEST(Script, ANameCanBeUsedFromItsAnnotationOn) {
  EXPECT_THAT(responses_to("(declare-const a Int)(assert (and (let ((b (+ a 1))) (> (! b :named "
                           "next) 5)) (< next 3)))(check-sat)"),
              ElementsAre("unsat"));
  EXPECT_THAT(responses_to("(assert (and (! true :named n) (! false :named n)))"),
              ElementsAre(HasSubstr("'n' exists already")));
}

TEST(Script, MayGiveItsOwnSortTheNameOfATheorysSort) {
  EXPECT_THAT(responses_to("(push 1)(define-sort Real () (_ BitVec 8))(declare-const x Real)"
                           "(assert (bvult x #x00))(check-sat)(pop 1)"
                           "(declare-const x Real)(assert (< 0 x 1))(check-sat)"),
              ElementsAre("unsat", "sat"));
  EXPECT_THAT(
      responses_to("(declare-const a (Array Int Int))(declare-sort Int 0)"
                   "(declare-const b (Array Int Int))(declare-const u Int)"
                   "(assert (and (= (select a 1) 2) (distinct (select b u) u)))(check-sat)"),
      ElementsAre("sat"));
  EXPECT_THAT(responses_to("(declare-sort Bool 0)"), ElementsAre(HasSubstr("exists already")));
}

TEST(Script, ReadsTheFormsThatOtherSolversAccept) {
  for (const auto& [given, meaning] : std::vector<std::pair<const char*, const char*>>{
           {"(str.in.re s (re.loop (str.to.re \"a\") 2 3))", "(or (= s \"aa\") (= s \"aaa\"))"},
           {"(str.in_re s (re.loop re.allchar 2))", "(>= (str.len s) 2)"},
           {"(str.in_re s ((_ re.loop 2) re.allchar))", "(>= (str.len s) 2)"},
           {"(str.in_re s (re.^ (re.++ re.allchar) 2))", "(= (str.len (str.++ s)) 2)"},
           {"(str.indexof s \"a\")", "(str.indexof s \"a\" 0)"},
           {"(^ x 5)", "(* x x x x x)"},
           {"((as f Int) x)", "(f x)"},
           {"(to_real 1/4)", "0.25"},
           {"(distinct x)", "true"},
           {"((_ divisible 4294967296) x)", "(= (mod x 4294967296) 0)"},
           {"((_ rotate_left 18446744073709551617) v)", "((_ rotate_left 2) v)"}}) {
    EXPECT_THAT(responses_to(fmt::format(
                    "(declare-const s String)(declare-const x Int)(declare-fun f (Int) Int)"
                    "(declare-const v (_ BitVec 5))(assert (distinct {} {}))(check-sat)",
                    given, meaning)),
                ElementsAre("unsat"))
        << given;
  }
}

TEST(Script, GivesTheValuesOfFunctionsAndOfItsOwnElements) {
  EXPECT_THAT(
      responses_to("(declare-fun f (Int) Int)(declare-const c Int)(define-fun g ((y Int)) Int (+ "
                   "(f y) c))(assert (and (= (f 1) 2) (= c 7)))(check-sat)(get-value (f g))"),
      ElementsAre("sat",
                  "((f (lambda ((x!0 Int)) (ite (= x!0 1) 2 0))) "
                  "(g (lambda ((x!0 Int)) (+ (ite (= x!0 1) 2 0) 7))))"));
  EXPECT_THAT(
      responses_to("(declare-sort U 0)(declare-const u U)(declare-fun f (U) Int)(assert (= (f u) "
                   "3))(check-sat)(get-value (u (f (as @U_0 U)) (= u @U_1)))(assert (= u @U_0))"),
      ElementsAre("sat", "((u (as @U_0 U)) ((f (as @U_0 U)) 3) ((= u @U_1) false))",
                  HasSubstr("unknown symbol '@U_0'")));
}

TEST(Script, DecidesQuantifiersInTheModel) {
  const auto value_of = [](const std::string& script, const std::string& term) {
    const std::string pair = responses_to(script + "(check-sat)(get-value (" + term + "))").back();
    return pair.substr(term.size() + 3, pair.size() - term.size() - 5);
  };
  const std::string numbers =
      "(declare-const y Int)(declare-fun f (Int) Int)(assert (and (= y 3) (= (f 1) 2) (= (div 1 0) "
      "9)))";
  EXPECT_EQ(value_of(numbers, "(forall ((x Int)) (> (* x x) (- y)))"), "true");
  EXPECT_EQ(value_of(numbers, "(forall ((x Int)) (< (f x) 2))"), "false");
  EXPECT_EQ(value_of(numbers, "(exists ((x Int)) (= (div x 0) 9))"), "true");
  EXPECT_EQ(value_of(numbers, "(ite (exists ((x Int)) (= (* 2 x) y)) 0 y)"), "3");
  const std::string elements = "(declare-sort U 0)(declare-const a U)(declare-const b U)";
  const std::string two = "(forall ((u U)) (or (= u a) (= u b)))";
  EXPECT_EQ(value_of(elements + "(assert (distinct a b))", two), "false");
  EXPECT_EQ(value_of(elements + "(assert (and (distinct a b) " + two + "))", two), "true");
}

TEST(Script, GivesTheCandidateModelAfterUnknown) {
  const std::string limited = "(set-option :reproducible-resource-limit 20000)";
  EXPECT_THAT(responses_to(limited + "(declare-const x Real)(declare-const y Real)(assert (= y 5))"
                                     "(assert (= (* x x) 2))(check-sat)(get-value (y))"),
              ElementsAre("unknown", "((y 5.0))"));
  EXPECT_THAT(responses_to(limited + "(declare-fun f (Int) Int)(assert (= (f 0) 1))(assert (forall "
                                     "((x Int)) (> (f (+ x 1)) (* 2 (f x)))))(check-sat)"
                                     "(get-value ((f 0)))"),
              ElementsAre("unknown", "(((f 0) 1))"));
  EXPECT_THAT(responses_to("(set-option :reproducible-resource-limit 1)(declare-const x Int)"
                           "(assert (< 0 x 2))(check-sat)(get-model)"),
              ElementsAre("unknown", HasSubstr("before it had a candidate")));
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
