// The lemmas of the extensions on operators that other solvers lack or seldom decide. The evaluator
// is the oracle.

#include <string>
#include <vector>

#include "solver/smt/solver.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "tests/support/answers.h"
#include "tests/support/fixtures.h"
#include "tests/support/random_text.h"

namespace rulesmith::test {
namespace {

/// Solves random problems that are built around a known model. None may be unsatisfiable, and each
/// lemma that has no new constant must hold at random points.
class PlantedProblems {
 public:
  PlantedProblems(TextGrammar grammar, std::vector<std::string> roots)
      : grammar_(std::move(grammar)), roots_(std::move(roots)) {}

  void solve_one() {
    const Assignment planted = random_point();
    std::vector<TermId> formulas;
    std::string problem;
    for (int i = 0; i < 3; ++i) {
      const TermId term = bench_.parse(grammar_.expand(random_.pick(roots_), 2, random_));
      const TermId value = terms_.constant(evaluate(terms_, term, planted));
      formulas.push_back(terms_.make(Op::Equal, {term, value}));
      problem += to_smtlib(terms_, formulas.back());
    }

    std::vector<TheoryLemma> lemmas;
    SolverOptions options;
    options.on_lemma = [&](const TheoryLemma& lemma) { lemmas.push_back(lemma); };
    options.normaliser.pattern_rules = random_.one_in(2);
    const Answer answer = Solver(terms_, options).check(formulas, {.steps = 20'000});
    EXPECT_NE(answer, Answer::Unsat) << problem;
    solved += answer == Answer::Sat ? 1 : 0;
    for (const TheoryLemma& lemma : lemmas) {
      if (lemma.inference != Inference::Farkas) check(lemma);
    }
  }

  int solved = 0;
  int lemmas_checked = 0;

 private:
  Assignment random_point() {
    const std::vector<String> words{U"",   U"a",  U"b",   U"Z",  U"0",   U"7",
                                    U"aa", U"ab", U"aBa", U"10", U"07a", U"{@"};
    Assignment point;
    for (const TermId variable : bench_.variables) {
      const Sort sort = terms_.sort(variable);
      if (sort.is_numeric())
        point.values.emplace(variable, Value::of_number(sort, random_.between(-4, 6)));
      if (sort == Sort::string()) point.values.emplace(variable, random_.pick(words));
    }
    point.open_results = [offset = random_.between(-3, 3)](Operator, Values arguments,
                                                           Sort result) {
      return Value::of_number(result, arguments[0].number() + offset);
    };
    return point;
  }

  void check(const TheoryLemma& lemma) {
    const auto is_new = [&](TermId variable) { return terms_.name(variable).starts_with('@'); };
    if (std::ranges::any_of(variables_of(terms_, lemma.clause), is_new)) return;
    TermList literals{terms_.constant(false), terms_.constant(false)};
    literals.insert(literals.end(), lemma.clause.begin(), lemma.clause.end());
    const TermId clause = terms_.make(Op::Or, literals);
    for (int i = 0; i < 12; ++i)
      ASSERT_TRUE(evaluate(terms_, clause, random_point()).boolean()) << to_smtlib(terms_, clause);
    ++lemmas_checked;
  }

  TextGrammar grammar_;
  std::vector<std::string> roots_;
  Workbench bench_;
  TermStore& terms_ = bench_.terms;
  Random random_{setting("RULESMITH_FUZZ_SEED", 20)};
};

void expect_sound_lemmas(PlantedProblems& problems) {
  const auto count = static_cast<int>(setting("RULESMITH_FUZZ_SCRIPTS", 100));
  for (int i = 0; i < count; ++i) problems.solve_one();
  testing::Test::RecordProperty("solved", problems.solved);
  testing::Test::RecordProperty("lemmas", problems.lemmas_checked);
  EXPECT_GT(problems.solved, count / 2);
  EXPECT_GT(problems.lemmas_checked, 5 * count);
}

TEST(Lemmas, OnDivisionsAndCasesHold) {
  const TextGrammar grammar{
      {{'I',
        {{"i", "j", "k", "(* i k)", "(* i j)", "(div i k)", "(mod j k)", "(- 1)", "2"},
         {"(+ $I $I)", "(- $I $I)", "(* $I $I)", "(div $I $D)", "(mod $I $D)", "(abs $I)",
          "(ite (< i j) $I $I)"}}},
       {'D', {{"k", "k", "k", "j", "(- k)", "(* j k)", "(* 2 k)", "(+ k 1)", "(abs k)", "2"}, {}}},
       {'R', {{"a", "b", "(abs a)", "2.0"}, {"(- $R $R)", "(* $R $R)", "(abs $R)", "(/ $R $R)"}}}}};
  PlantedProblems problems(grammar, {"(div $I $D)", "(mod $I $D)", "(* $I $I)", "(< $I $I)", "$R"});
  expect_sound_lemmas(problems);
}

TEST(Lemmas, OnStringOperatorsHold) {
  const TextGrammar grammar{
      {{'S',
        {{"x", "y", "z", R"("a")", R"("")"},
         {"(str.++ $S $S)", "(str.rev $S)", "(str.to_lower $S)", "(str.to_upper $S)",
          "(str.replace_all $S $S $S)", "(str.replace_re $S $L $S)",
          "(str.replace_re_all $S $L $S)", "(str.from_int $I)", "(str.at $S $I)"}}},
       {'I',
        {{"i", "j", "0", "1"}, {"(str.to_int $S)", "(str.indexof_re $S $L $I)", "(str.len $S)"}}},
       {'L',
        {{"re.none", "re.allchar", R"((str.to_re "a"))", R"((re.range "0" "9"))", "(str.to_re y)"},
         {"(re.* $L)", "(re.+ $L)", "(re.++ $L $L)", "(re.union $L $L)"}}}}};
  PlantedProblems problems(grammar, {"$S", "$I", "(= $S $S)"});
  expect_sound_lemmas(problems);
}

/// Whether the solver refutes `formula` without its pattern rules, in few steps.
bool is_refuted_quickly(const char* formula) {
  Workbench bench;
  SolverOptions options;
  options.normaliser.pattern_rules = false;
  Solver solver(bench.terms, options);
  solver.add(bench.parse(formula));
  return solver.check({}, {.steps = 5'000'000}) == Answer::Unsat;
}

TEST(Lemmas, CoverEveryDivisorAndEverySign) {
  for (const char* formula :
       {"(and (> k 0) (distinct (div (- i) k) (- (div (+ i k (- 1)) k))))",
        "(and (> k 0) (distinct (mod (* (mod i k) (mod j k)) k) (mod (* i j) k)))",
        "(and (> k 0) (= (mod j k) 0) (distinct (div (* i j) k) (* i (div j k))))",
        "(and (> j 0) (> k 0) (distinct (div (div i j) k) (div i (* j k))))",
        "(and (distinct k 0) (distinct (mod i (abs k)) (mod i k)))",
        "(distinct (* (abs (- a b)) (abs (+ a b))) (abs (- (* a a) (* b b))))"}) {
    EXPECT_TRUE(is_refuted_quickly(formula)) << formula;
  }
}

TEST(Lemmas, CoverEveryLength) {
  for (const char* formula :
       {"(distinct (str.rev (str.++ x y)) (str.++ (str.rev y) (str.rev x)))",
        "(distinct (str.to_upper (str.rev x)) (str.rev (str.to_upper x)))",
        "(distinct (str.to_lower (str.from_int i)) (str.from_int i))",
        R"((< (str.len (str.replace_all x y (str.++ y "a"))) (str.len x)))",
        "(and (< (str.to_int x) 0 (str.len x)) (>= (str.to_int (str.++ y x)) 0))",
        "(and (<= i j) (<= j i) (distinct (str.from_int i) (str.from_int j)))",
        "(distinct (str.replace_re x re.none y) (str.replace_re_all x re.none z))",
        "(and (str.in_re \"\" R) (distinct (str.indexof_re x R 0) 0))"}) {
    EXPECT_TRUE(is_refuted_quickly(formula)) << formula;
  }
}

}  // namespace
}  // namespace rulesmith::test
