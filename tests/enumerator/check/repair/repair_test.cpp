#include "enumerator/check/repair/repair.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "enumerator/check/repair/wording.h"
#include "enumerator/terms/sampling/random.h"
#include "solver/eval/instantiate.h"
#include "tests/support/rules.h"

namespace rulesmith::test {
namespace {

using testing::HasSubstr;

/// `body` is a rule without its command and its name.
std::optional<Repair> repair_of(const std::string& body, const char* command = "define-rule") {
  const RewriteRule rule = rare(fmt::format("({} r {})", command, body)).at(0);
  return repair_rule(rule, check_rule(rule).verdict,
                     [](const RewriteRule& each) { return to_rare(each); });
}

std::optional<Repair> recondition(const std::string& body) {
  return repair_of(body, "define-cond-rule");
}

/// The condition with its status, and "weakest" if it is known to be.
std::string summary_of(const std::optional<Repair>& found) {
  if (!found) return "none";
  return fmt::format("{} {}{}", found->condition, found->status(),
                     found->is_weakest ? " weakest" : "");
}

using Cases = std::vector<std::pair<std::string, std::string>>;

void expect_repairs(const Cases& cases) {
  for (const auto& [rule, expected] : cases)
    EXPECT_EQ(summary_of(repair_of(rule)), expected) << rule;
}

TEST(Repair, FindsTheWeakestConditionOnBitVectors) {
  expect_repairs({
      {"((x (_ BitVec 8)) (c (_ BitVec 8) :const)) (bvurem x c) (bvand x (bvsub c #x01))",
       "(= (bvand c (bvsub c #x01)) #x00) proved weakest"},
      {"((x (_ BitVec 32)) (a (_ BitVec 32) :const) (b (_ BitVec 32) :const)) "
       "(or (bvsgt x a) (= x b)) (bvsgt x a)",
       "(bvslt a b) proved weakest"},
      {"((x (_ BitVec 8)) (y (_ BitVec 8))) (bvurem x y) x",
       "(or (bvult x y) (= y #x00)) proved weakest"},
  });
}

TEST(Repair, FindsTheWeakestConditionOnNumbers) {
  expect_repairs({
      {"((x Int) (a Int :const) (b Int :const) (c Int :const)) (* (* x a) b) (* x c)",
       "(= (* a b) c) proved weakest"},
      {"((x Int) (c Int :const)) (< (mod x 1000) c) true", "(>= c 1000) proved weakest"},
      {"((x Int) (c Int :const)) (div (* x c) 6) (* x 2)", "(= c 12) proved weakest"},
      {"((x Int)) (div x x) 1", "(distinct x 0) proved weakest"},
      {"((x Real) (a Real :const) (b Real :const)) (and (< x a) (<= x b)) (< x a)",
       "(<= a b) proved weakest"},
  });
  // In nonlinear arithmetic, the proof that a condition is the weakest may be out of reach.
  EXPECT_THAT(summary_of(repair_of("((x Real) (a Real :const) (b Real :const)) "
                                   "(< (* a x) b) (< x (/ b a))")),
              testing::StartsWith("(> a 0.0) proved"));
}

TEST(Repair, FindsTheWeakestConditionOnStrings) {
  expect_repairs({
      {"((x String) (a String :const) (b String :const)) (str.prefixof a (str.++ b x)) true",
       "(str.prefixof a b) proved weakest"},
      {"((x String) (a String :const) (n Int :const)) (str.substr (str.++ a x) 0 n) "
       "(str.substr a 0 n)",
       "(>= (str.len a) n) proved weakest"},
  });
}

TEST(Repair, GuardsADivisor) {
  const Repair found = repair_of(
                           "((x Int) (a Int :const) (b Int :const)) "
                           "(mod (+ x a) b) (mod x b)")
                           .value();
  EXPECT_THAT(found.condition, HasSubstr("(and (distinct b 0) (= (mod a b) 0))"));
}

TEST(Repair, AConditionForEveryWidthNamesNoWidth) {
  expect_repairs({
      {"((x ?BitVec) (c ?BitVec :const)) (bvshl x c) (@bv 0 (@bvsize x))",
       "(bvuge c (@bv (@bvsize c) (@bvsize c))) proved"},
      // At one bit, the rule also holds at zero.
      {"((a ?BitVec)) (bvudiv a a) (@bv 1 (@bvsize a))", "(distinct a (@bv 0 (@bvsize a))) proved"},
      {"((x ?BitVec)) (bvslt (@bv 0 (@bvsize x)) (@bv 1 (@bvsize x))) true",
       "(distinct (@bvsize x) 1) proved"},
  });
}

TEST(Repair, OffersNeitherAFalseConditionNorTheEquation) {
  expect_repairs({{"((x Int)) (+ x 1) x", "none"},
                  {"((x Int) (c Int :const)) (+ x c) c", "none"},
                  {"((x Int) (y Int)) (< x y) true", "none"},
                  {"((x Int) (y Int) (z Int)) (+ x y) z", "none"}});
}

TEST(Repair, ReplacesAWrongConditionAndWeakensAStrongOne) {
  const auto under = [](const std::string& old) {
    return summary_of(recondition("((x Int) (c Int :const)) " + old + " (< x (+ x c)) true"));
  };
  for (const char* old : {"(>= c 0)", "(< c 0)", "(= c 1234)", "(and (> x 0) (> c 3))"})
    EXPECT_EQ(under(old), "(> c 0) proved weakest") << old;
  EXPECT_EQ(under("(>= c 1)"), "none");
  EXPECT_EQ(under("(and (> c 0) (< c 0))"), "none");
  EXPECT_EQ(recondition("((x Int)) (> x 0) (+ x 0) x").value().rule,
            "(define-rule r ((x Int)) (+ x 0) x)");
}

TEST(Repair, KeepsTheDefinitionOfAParameterOfTheRightSide) {
  EXPECT_EQ(summary_of(recondition("((x Int) (a Int :const) (k Int :const)) (= k (- a)) "
                                   "(+ x (abs a)) (+ x k)")),
            "(and (= k (- a)) (<= a 0)) proved");
}

TEST(Repair, SaysTestedIfTheSolverHasNoSteps) {
  const RewriteRule rule = rare("(define-rule r ((x Int)) (abs x) x)").at(0);
  const auto spell = [](const RewriteRule& each) { return to_rare(each); };
  EXPECT_EQ(summary_of(repair_rule(rule, RuleVerdict::Unsound, spell, {.steps = 0})),
            "(>= x 0) tested");
}

TEST(RepairWording, RestatingIgnoresOrderAndNegation) {
  const auto is_restated_by = [](const std::string& condition) {
    const RewriteRule rule =
        rare("(define-cond-rule r ((x Int) (y Int)) " + condition + " (< (+ x y) x) false)").at(0);
    return repair::restates(rule, *rule.condition);
  };
  EXPECT_TRUE(is_restated_by("(<= x (+ y x))"));
  EXPECT_TRUE(is_restated_by("(or (= x 0) (not (> x (+ x y))))"));
  EXPECT_FALSE(is_restated_by("(< x (+ x y))"));
  EXPECT_FALSE(is_restated_by("(>= y 0)"));
}

std::string random_bits_term(Random& random, int depth) {
  constexpr std::array kLeaves{"x", "x", "a", "b", "#b001"};
  constexpr std::array kOperators{"bvadd", "bvsub", "bvand",  "bvor",  "bvxor",
                                  "bvmul", "bvshl", "bvlshr", "bvurem"};
  if (depth == 0) return random.pick(kLeaves);
  const char* op = random.pick(kOperators);
  const std::string left = random_bits_term(random, depth - 1);
  const std::string right = random_bits_term(random, 0);
  return fmt::format("({} {} {})", op, left, right);
}

/// What the reference evaluator finds on all inputs of a rule over x, a and b.
struct BruteForce {
  bool is_sound = true;
  bool is_satisfiable = false;
  bool is_weakest = true;
};

BruteForce try_all_inputs(const RewriteRule& rule) {
  TermStore terms;
  Bindings bindings;
  for (const Parameter& each : rule.parameters)
    bindings.push_back(Binding::to(terms.variable(each.name, each.sort.sort)));
  const TermId condition = instantiate(terms, rule.condition.value(), bindings, terms.maker());
  const TermId equation =
      instantiate(terms, Pattern::apply(Op::Equal, {rule.lhs, rule.rhs}), bindings, terms.maker());

  BruteForce result;
  for (int constants = 0; constants < 64; ++constants) {
    Assignment point;
    point.values[bindings[1].terms[0]] = BitVector(3, constants % 8);
    point.values[bindings[2].terms[0]] = BitVector(3, constants / 8);
    // This throws if the condition speaks of x.
    const bool applies = evaluate(terms, condition, point).boolean();
    bool holds = true;
    for (int x = 0; x < 8; ++x) {
      point.values[bindings[0].terms[0]] = BitVector(3, x);
      holds &= evaluate(terms, equation, point).boolean();
    }
    result.is_sound &= holds || !applies;
    result.is_satisfiable |= applies;
    result.is_weakest &= applies || !holds;
  }
  return result;
}

TEST(Repair, EveryInputBearsOutTheRepairsOfRandomRules) {
  constexpr std::string_view kParameters =
      "((x (_ BitVec 3)) (a (_ BitVec 3) :const) (b (_ BitVec 3) :const))";
  Random random(1);
  int repaired = 0;
  int weakest = 0;
  for (int count = 0; count < 40; ++count) {
    const std::string lhs = random_bits_term(random, 2);
    const std::string rhs = random_bits_term(random, 1);
    const std::optional<Repair> found = repair_of(fmt::format("{} {} {}", kParameters, lhs, rhs));
    if (!found) {
      // Then the rule must hold for all constants, or for none.
      const auto under = [&](const char* condition) {
        return try_all_inputs(
            rare(fmt::format("(define-cond-rule r {} {} {} {})", kParameters, condition, lhs, rhs))
                .at(0));
      };
      EXPECT_TRUE(under("true").is_sound || under("false").is_weakest) << lhs << ' ' << rhs;
      continue;
    }

    const RewriteRule rule = rare(found->rule).at(0);
    const BruteForce truth = try_all_inputs(rule);
    EXPECT_TRUE(truth.is_sound && truth.is_satisfiable && found->is_proved) << found->rule;
    EXPECT_EQ(found->is_weakest, truth.is_weakest) << found->rule;
    EXPECT_LE(repair::count_symbols(*rule.condition), 40) << found->rule;
    ++repaired;
    weakest += truth.is_weakest ? 1 : 0;
  }
  EXPECT_GE(repaired, 15);
  EXPECT_GE(weakest, 12);
}

}  // namespace
}  // namespace rulesmith::test
