#include <fmt/ranges.h>

#include "enumerator/terms/sampling/random.h"
#include "solver/smt/solver.h"
#include "tests/support/answers.h"

// Problems that the plain search cannot decide soon, one kind for each technique that does.

namespace rulesmith::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

const std::string kWords32 = declare("xyzw", "(_ BitVec 32)");

/// The answer to one check within `steps` steps.
std::string answer_within(uint64_t steps, const std::string& script, const SolverOptions& options) {
  const std::string limit = fmt::format("(set-option :reproducible-resource-limit {})", steps);
  return responses_to(limit + script + "(check-sat)", options).at(0);
}

TEST(HardChecks, AlgebraicLemmasSpareWideCircuits) {
  for (const char* formulas : {
           R"((bvuge (bvudiv #xffffffff x) y)
              (bvult #x00000000ffffffff (bvmul ((_ zero_extend 32) x) ((_ zero_extend 32) y))))",
           "(distinct x (bvadd (bvmul (bvudiv x y) y) (bvurem x y)))",
           "(distinct x (bvadd (bvmul (bvsdiv x y) y) (bvsrem x y)))",
           "(bvule x z) (bvugt (bvudiv x y) (bvudiv z y))",
           "(bvule x z) (bvule z x) (distinct (bvmul x y) (bvmul y z))",
           "(bvsgt y #x00000000) (bvsge (bvsrem x y) y)",
       }) {
    const std::string script = fmt::format("{}(assert (and {} true))", kWords32, formulas);
    EXPECT_EQ(answer_within(2000000, script, {.bit_blasting = BitBlasting::Auto}), "unsat")
        << formulas;
  }
  const std::string needs_circuit =
      kWords32 + "(assert (and (= (bvmul x y) #x12345679) (bvugt x y) (bvugt y #x00000100)))";
  EXPECT_EQ(answer_within(5000000, needs_circuit, {.bit_blasting = BitBlasting::Auto}), "sat");
}

TEST(HardChecks, TheSecondRewriterIsAskedOnlyIfItIsSet) {
  const std::string script =
      kWords32 + "(assert (distinct (bvshl (bvmul x y) z) (bvmul x (bvshl y z))))";
  EXPECT_EQ(answer_within(400000, script, {}), "unknown");
  EXPECT_EQ(answer_within(400000, script, {.second_rewriter = make_ext_rewriter}), "unsat");
}

TEST(HardChecks, ARestatementKeepsCoresAndScopes) {
  const std::string script = "(set-option :produce-unsat-cores true)" + kWords32 + R"(
      (assert (! (bvult w x) :named idle))
      (push 1)
      (assert (! (distinct (bvshl (bvmul x y) z) (bvmul x (bvshl y z))) :named wrong))
      (check-sat) (get-unsat-core)
      (pop 1)
      (check-sat))";
  EXPECT_THAT(responses_to(script, {.second_rewriter = make_ext_rewriter}),
              ElementsAre("unsat", "(wrong)", "sat"));
}

TEST(HardChecks, SimulationDecidesNarrowProducts) {
  const std::string words = declare("xyz", "(_ BitVec 8)");
  const std::string differ =
      "(distinct (bvadd (bvmul (bvor x y) z) (bvmul (bvand x y) z)) (bvmul (bvadd x y) z))";
  const std::string script = fmt::format("{}(assert {})", words, differ);
  EXPECT_EQ(answer_within(1500000, script, {}), "unsat");
  EXPECT_EQ(answer_within(1500000, script, {.simulation = false}), "unknown");
  EXPECT_THAT(responses_to(fmt::format(
                  "{}(check-sat-assuming ({}))(get-unsat-assumptions)(check-sat)", words, differ)),
              ElementsAre("unsat", HasSubstr("distinct"), "sat"));
}

/// Each of `count` constants p0, p1, ... is one of the `holes` h0, h1, ..., and no two are equal.
std::string pigeons_in_holes(int count, int holes) {
  std::string text = "(declare-sort U 0)";
  for (int h = 0; h < holes; ++h) text += fmt::format("(declare-const h{} U)", h);
  std::string all;
  for (int p = 0; p < count; ++p) {
    text += fmt::format("(declare-const p{} U)(assert (or", p);
    for (int h = 0; h < holes; ++h) text += fmt::format(" (= p{} h{})", p, h);
    text += "))";
    all += fmt::format(" p{}", p);
  }
  return text + "(assert (distinct" + all + "))";
}

TEST(HardChecks, SymmetryIsBrokenForOneCheckOnly) {
  EXPECT_EQ(answer_within(300000, pigeons_in_holes(15, 14), {}), "unsat");
  EXPECT_EQ(answer_within(300000, pigeons_in_holes(15, 14), {.symmetry_breaking = false}),
            "unknown");
  std::string script = pigeons_in_holes(6, 6) + "(check-sat)";
  for (int h = 0; h < 6; ++h)
    script += fmt::format("(check-sat-assuming ((= p0 h{0}) (= p5 h{1})))", h, 5 - h);
  EXPECT_THAT(responses_to(script, {.steps_before_detours = 0}), testing::Each("sat"));
}

/// Random clauses on a function f over four elements, with their images under all permutations of
/// the elements, or else under the rotations alone.
std::string symmetric_problem(Random& random, bool has_only_rotations) {
  std::string text = "(declare-sort U 0)(declare-fun f (U) U)" + declare("abcdxy", "U");
  text += "(assert (distinct a b c d))";
  for (const char* term : {"x", "y", "(f a)", "(f b)", "(f c)", "(f d)"})
    text += fmt::format("(assert (or (= {0} a) (= {0} b) (= {0} c) (= {0} d)))", term);
  const std::array sides{"x",       "y",       "{0}",   "{1}",        "{2}",
                         "(f {0})", "(f {1})", "(f x)", "(f (f {0}))"};
  const auto literal = [&] {
    const std::array chosen{sides[random.below(sides.size())], sides[random.below(sides.size())]};
    return fmt::format("({} {})", random.one_in(2) ? "=" : "distinct", fmt::join(chosen, " "));
  };
  for (int i = 0; i < 4; ++i) {
    const std::array literals{literal(), literal(), literal()};
    const std::string clause = fmt::format("(assert (or {}))", fmt::join(literals, " "));
    std::string names = "abcd";
    for (bool has_more = true; has_more; has_more = std::ranges::next_permutation(names).found) {
      if (has_only_rotations && std::string("abcdabc").find(names) == std::string::npos) continue;
      text += fmt::format(fmt::runtime(clause), names[0], names[1], names[2]);
    }
  }
  return text + "(check-sat)";
}

TEST(HardChecks, BreakingSymmetryChangesNoAnswer) {
  std::map<std::string, int> counts;
  for (uint64_t seed = 0; seed < 600; ++seed) {
    Random random(seed);
    const std::string script = symmetric_problem(random, seed % 2 == 0);
    const std::vector<std::string> plain =
        responses_to(script, {.steps_before_detours = UINT64_MAX});
    EXPECT_EQ(responses_to(script, {.steps_before_detours = 0}), plain) << script;
    ++counts[plain.at(0)];
  }
  EXPECT_GT(std::min(counts["sat"], counts["unsat"]), 30);
}

TEST(HardChecks, ALetterFarFromTheEndNeedsNoDeterministicAutomaton) {
  const auto ends_with = [](char letter) {
    return fmt::format(
        R"((assert (str.in_re x (re.++ re.all (str.to_re "{}") ((_ re.^ 40) re.allchar)))))",
        letter);
  };
  const std::string script = declare("x", "String") + ends_with('a');
  EXPECT_EQ(answer_within(3000000, script, {}), "sat");
  EXPECT_EQ(answer_within(5000000, script + ends_with('b'), {}), "unsat");
}

TEST(HardChecks, MatchingGivesUpABindingThatIsTrueAlready) {
  // Of the 12^6 bindings, one is false.
  std::string script = "(declare-fun f (Int) Int)";
  for (int i = 0; i < 12; ++i)
    script += fmt::format("(declare-const c{0} Int)(assert (= (f c{0}) {0}))", i);
  script += R"((assert (forall ((u Int) (v Int) (w Int) (x Int) (y Int) (z Int))
      (not (and (= (f u) 9) (= (f v) 4) (= (f w) 11) (= (f x) 7) (= (f y) 5) (= (f z) 10))))))";
  const std::vector<std::string> responses =
      responses_to(script + "(check-sat)(get-info :all-statistics)");
  EXPECT_THAT(responses, ElementsAre("unsat", Not(HasSubstr("model-instances"))));
}

}  // namespace
}  // namespace rulesmith::test
