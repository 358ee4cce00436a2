#include <gmock/gmock.h>

#include "solver/syntax/encoding.h"
#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"

// Tests the SyGuS reader: its dialects, its error messages and the encodings of files.

namespace rulesmith::test {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

std::vector<std::string> rules_of(std::string_view text) {
  Loaded loaded(text);
  return loaded.spell(loaded.run({.max_size = 2, .rewriter = make_none_rewriter}));
}

TEST(Sygus, EveryWayToWriteAGrammarMeansTheSame) {
  const std::vector<std::string> expected = rules_of(R"(
    (synth-fun f ((x Int) (v (_ BitVec 4))) Int ((Start Int) (V (_ BitVec 4)))
      ((Start Int (x (- 1) (* Start Start) (bv2nat V))) (V (_ BitVec 4) (v (bvnot V))))))");
  ASSERT_THAT(expected, testing::Contains("(* (- 1) x) = (* x (- 1))"));
  EXPECT_EQ(expected, rules_of(R"(
    (set-logic ALL) (define-sort Nibble (BitVec 4))
    (synth-fun f ((x Int) (v (BitVec 4))) Int
      ((V Nibble (v (bvnot V))) (Start Int ((InputVariable Int) -1 (* Start Start) (bv2nat V)))))
    (check-synth))"));
  EXPECT_EQ(expected, rules_of(R"(
    (declare-const x Int) (declare-fun v () (_ BitVec 4))
    (find-synth :rewrite ((S Int) (V (_ BitVec 4)))
      ((S Int (x (- 1) (* S S) (bv2nat V))) (V (_ BitVec 4) (v (bvnot V))))))"));
  EXPECT_EQ(expected, rules_of(R"(
    (set-option :sygus true)
    (synth-fun f ((x Int) (v (_ BitVec 4))) Int ((S Int) (V (_ BitVec 4)))
      ((S Int (x (- 1) (* S S) (bv2nat V))) (V (_ BitVec 4) (v (bvnot V)))))
    (find-synth :rewrite))"));
}

TEST(Sygus, ReadsConstraintsAndInvariants) {
  const Loaded loaded(R"(
    (synth-inv inv ((x Int))) (declare-primed-var x Int)
    (define-fun pre ((x Int)) Bool (= x 0))
    (define-fun step ((x Int) (x! Int)) Bool (= x! (+ x 1)))
    (assume (> x! 0))
    (inv-constraint inv pre step pre))");
  ASSERT_EQ(loaded.problem.constraints.size(), 3U);
  EXPECT_EQ(to_smtlib(loaded.terms, loaded.problem.constraints[1]),
            "(=> (inv x) (step x x!) (inv x!))");
  EXPECT_EQ(loaded.problem.assumptions.size(), 1U);
}

TEST(Sygus, ALetInAProductionExpandsItsBindingOnce) {
  Loaded loaded("(synth-fun f ((x Int)) Int ((Start Int (x 1 (let ((z Int Start)) (+ z z x))))))");
  EXPECT_EQ(loaded.run({.max_size = 2}).sizes.back().terms.to_string(), "6");
}

TEST(Sygus, ADefinitionMayTakeTheNameOfAnOperator) {
  EXPECT_THAT(rules_of(R"((define-fun abs ((n Int)) Int (ite (< n 0) (- n) n))
                          (synth-fun f ((x Int)) Int ((Start Int (x (abs Start))))))"),
              testing::ElementsAre("(abs! (abs! x)) = (abs! x)"));
}

TEST(Sygus, ADefinitionKeepsItsNameWhenAnOperatorIsGivenThatName) {
  EXPECT_THAT(rules_of(R"((define-fun bvpopcount ((n Int)) Int (ite (< n 0) (- n) n))
                          (synth-fun f ((x Int)) Int ((Start Int (x (bvpopcount Start))))))"),
              testing::ElementsAre("(bvpopcount (bvpopcount x)) = (bvpopcount x)"));
}

TEST(Sygus, AnErrorShowsItsPlaceCauseAndFix) {
  EXPECT_EQ(error_of("; \xc3\xa9\n(synth-fun f ((|\xc3\xa9| Int)) Int\t((S Int (1 (abz S)))))"),
            "g.sy:2:42: unknown symbol 'abz'\n"
            "  (synth-fun f ((|\xc3\xa9| Int)) Int ((S Int (1 (abz S)))))\n"
            "                                           ^~~\n"
            "  hint: did you mean 'abs'?");
}

TEST(Sygus, RefusesBadInput) {
  const std::string f = "(synth-fun f ((x Int)) Int ";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "1:1: the file is empty"},
      {"; nothing\n", "1:1: the file is empty"},
      {"(set-logic BV)", "1:1: the file has no grammar"},
      {"\n" + f + "((S Int (x)))\n(check-synth)",
       "2:1: unbalanced parenthesis: this '(' is never closed"},
      {f + "))", "1:29: unbalanced parenthesis: this ')' closes nothing"},
      {f + "((S Int (y))))", "1:37: unknown symbol 'y'"},
      {f + "((S Int (true))))", "1:37: this production of 'S' has sort Bool, but must be Int"},
      {f + "((S Int ((+ x true)))))", "1:42: argument 2 of '+' has sort Bool, but must be Int"},
      {f + "((S Int ((abs S S)))))", "1:37: 'abs' takes 1 argument, but has 2"},
      {f + "((S Int ((+ S S)))))", "1:30: the grammar generates nothing"},
      {f + "((S Int (T)) (T Int (S))))", "1:30: the grammar generates nothing"},
      {f + "((S Int ())))", "1:30: the grammar generates nothing"},
      {f + "((S Bool (true))))", "1:30: the start symbol has sort Bool, but 'f' returns Int"},
      {f + "((S Int) (T Int)) ((S Int (x))))", "1:38: 'T' has no list of productions"},
      {f + "((S Real)) ((S Int (x))))", "1:41: 'S' is declared with sort Real, but has Int here"},
      {f + "((S Int (x)) (S Int (x))))", "1:42: a second non-terminal is named 'S'"},
      {f + "((S Int ((x)))))", "1:38: 'x' is not a function"},
      {f + "((S Int (x (let ((z S)) (+ z S))))))", "1:52: a non-terminal in the body of a 'let'"},
      {f + "((S Int (\"x))))", "1:37: this string is never closed"},
      {f + "((S Int (#xZ))))", "1:37: '#xZ' is not a bit-vector"},
      {f + "((S Int (\xe2\x80\x9cx))))", "1:37: unexpected character"},
      {f + "((S Int (\"\xe9\"))))", "1:38: this byte is not UTF-8 text"},
      {f + ")(constraint (f 1))", "1:41: a constraint has sort Int, but must be Bool"},
      {"(declare-var g Int)" + f + "((S Int (x g))))", "a production cannot depend on 'g'"},
      {"(synth-fun g ((x Int)) Int)" + f + "((S Int (x (g S)))))",
       "a production cannot depend on 'g'"},
      {"(synth-fun f ((x Int) (x Int)) Int)", "1:24: a second parameter is named 'x'"},
      {"(synth-fun f ((x (_ BitVec 0))) Int)", "1:28: a width is a number from 1 to"},
      {"(synth-fun f ((x int)) Int)", "did you mean 'Int'?"},
      {"(synth-fn f () Int)", "did you mean 'synth-fun'?"},
      {"synth-fun", "1:1: expected a command"}};
  for (const auto& [text, message] : cases) EXPECT_THAT(error_of(text), HasSubstr(message)) << text;
}

TEST(Sygus, ControlCharactersDoNotReachTheTerminal) {
  EXPECT_THAT(error_of("(synth-fun f () Int ((S Int (|\x1b[2J|))))"),
              testing::Not(HasSubstr("\x1b")));
}

TEST(Encoding, EveryWayToSaveATextReadsAlike) {
  const std::string clean = "(\xc3\xa9\n\xf0\x9f\x98\x80";
  for (const std::string& saved :
       {"\xef\xbb\xbf" + clean, "(\xc3\xa9\r\n\xf0\x9f\x98\x80"s, "(\xc3\xa9\r\xf0\x9f\x98\x80"s,
        "\xff\xfe(\0\xe9\0\r\0\n\0\x3d\xd8\0\xde"s, "(\0\xe9\0\n\0\x3d\xd8\0\xde"s,
        "\xfe\xff\0(\0\xe9\0\n\xd8\x3d\xde\0"s,
        "\xff\xfe\0\0(\0\0\0\xe9\0\0\0\n\0\0\0\0\xf6\x01\0"s}) {
    EXPECT_EQ(to_clean_utf8(saved), clean);
  }
  EXPECT_EQ(to_clean_utf8("\xff\xfe(\0\x3d\xd8)\0x"s), "(\xff)\xff");
}

}  // namespace
}  // namespace rulesmith::test
