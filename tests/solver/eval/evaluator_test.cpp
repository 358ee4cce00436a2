#include "solver/eval/evaluator.h"

#include <map>

#include <gmock/gmock.h>

#include "solver/syntax/printer.h"
#include "solver/term/traversal.h"
#include "tests/support/fixtures.h"
#include "tests/support/process.h"
#include "tests/support/random_terms.h"

// Tests the evaluator on known results, and against Z3 and cvc5 on random terms of every operator.

namespace rulesmith::test {
namespace {

TEST(Evaluator, FollowsTheStandardInItsCorners) {
  Workbench bench;
  for (const char* fact :
       {"(= (div (- 7) 2) (- 4))",
        "(= (div 7 (- 2)) (- 3))",
        "(= (mod (- 7) (- 2)) 1)",
        "(= (to_int (- 0.5)) (- 1))",
        "(=> false true false)",
        "(not (distinct 1 2 1))",
        "(bvnego #x8)",
        "(not (bvnego #xf))",
        "(= (sbv_to_int #xe) (- 2))",
        "(= (bvite #b0 #x1 #x2) #x2)",
        "(and (= (bvpopcount #b0) #b0) (= (bvpopcount #b1) #b1))",
        "(and (= (bvpopcount #b11) #b10) (= (bvpopcount #b111) #b011))",
        "(and (= (bvpopcount #x00) #x00) (= (bvpopcount #xb4) #x04))",
        "(= (bvpopcount (concat #b1 (_ bv0 64))) (_ bv1 65))",
        "(= (bvpopcount (bvnot (_ bv0 129))) (_ bv129 129))",
        "(distinct (store ((as const (Array Int Int)) 0) 1 1) ((as const (Array Int Int)) 0))",
        "(= (bvudiv #x5 #x0) #xf)",
        "(= (bvurem #x5 #x0) #x5)",
        "(= (bvsdiv #xb #x0) #x1)",
        "(= (bvsdiv #x8 #xf) #x8)",
        "(= (bvsmod #xb #x3) #x1)",
        "(= (bvashr #x8 #x9) #xf)",
        R"((= (str.replace "ab" "" "c") "cab"))",
        R"((= (str.replace_all "ab" "" "c") "ab"))",
        R"((= (str.indexof "ab" "" 2) 2))",
        R"((= (str.indexof "ab" "" 3) (- 1)))",
        R"((= (str.to_int "007") 7))",
        R"((= (str.from_code 196608) ""))",
        R"((= (str.replace_re "ab" re.all "c") "cab"))",
        R"((= (str.replace_re_all "ab" re.all "c") "cc"))",
        R"((= (re.range "ab" "c") re.none))",
        R"((= ((_ re.loop 2 1) re.all) re.none))",
        R"((= ((_ re.loop 0 0) re.all) (str.to_re "")))",
        "(= (re.* re.allchar) (re.comp re.none))",
        "(= (int.log2 0) (int.log2 (- 8)) (int.log2 1) (int.pow2 (- 1)) 0)",
        "(= (int.log2 8) (int.log2 15) 3)",
        "(and (int.ispow2 1) (int.ispow2 64) (not (int.ispow2 0)) (not (int.ispow2 (- 4))))",
        "(= (div_total 7 0) (- (mod_total 7 0) 7) (+ (div_total (- 7) 2) 4) 0)",
        "(= (/_total 7.0 0.0) (- (/_total 1.0 2.0) 0.5) 0.0)"}) {
    EXPECT_TRUE(evaluate(bench.terms, bench.parse(fact)).boolean()) << fact;
  }
}

TEST(Evaluator, ComparesArraysAtEveryIndex) {
  Workbench bench;
  const TermId same =
      bench.parse(R"((= (store (store ((as const (Array Bool Int)) 0) true 1) false 1)
                                        ((as const (Array Bool Int)) 1)))");
  EXPECT_TRUE(evaluate(bench.terms, same).boolean());
}

TEST(Evaluator, LeavesDivisionByZeroToTheModel) {
  Workbench bench;
  const TermId term = bench.parse("(div 3 0)");
  EXPECT_THROW(evaluate(bench.terms, term), std::invalid_argument);
  const auto doubling = [](Operator /*head*/, Values arguments, Sort /*result*/) -> Value {
    return arguments.front().integer() * 2;
  };
  EXPECT_EQ(to_smtlib(evaluate(bench.terms, term, {{}, doubling})), "6");
}

struct OracleQuestion {
  Op op;
  std::string text;
};

/// Tells the applications that an oracle cannot be asked about.
using IsUnsupported = bool (*)(Operator head);

bool is_one_of(Operator head, std::initializer_list<Op> operators) {
  return std::ranges::count(operators, head.op) > 0;
}

bool is_askable(const TermStore& terms, TermId root, IsUnsupported is_unsupported) {
  bool askable = true;
  for_each_subterm(terms, root, [&](TermId term) {
    // Neither oracle reads a chain of string comparisons, though the standard has them.
    const bool compares = terms.op(term) == Op::StrLt || terms.op(term) == Op::StrLe;
    askable &= !is_unsupported(terms.head(term)) && !(compares && terms.arguments(term).size() > 2);
  });
  return askable;
}

/// True statements about the values of random ground terms, or so the evaluator says.
std::vector<OracleQuestion> claims(IsUnsupported is_unsupported) {
  TermStore terms;
  // In smaller formats, Z3 folds `fp.fma` wrongly. cvc5 errs where the largest float is not whole:
  // it rounds that up to a value that prints as infinity, and yet differs from infinity.
  RandomTerms random(
      terms, 3,
      {.widths = {1, 3, 4, 8, 32, 64, 65, 130}, .formats = {{4, 5}, kFloat16, kFloat32, kFloat64}});
  std::vector<OracleQuestion> all;
  for (int round = 0; round < 60; ++round) {
    for (const Op op : every_operator()) {
      TermId term = random.application(op);
      if (terms.sort(term) == Sort::regex()) {
        const String word = random.value(Sort::string()).string().substr(0, 4);
        term = terms.make(Op::StrInRe, {terms.constant(word), term});
      }
      if (!is_askable(terms, term, is_unsupported)) continue;
      try {
        all.push_back(
            {op, "(= " + to_smtlib(terms, term) + ' ' + to_smtlib(evaluate(terms, term)) + ')'});
      } catch (const std::invalid_argument&) {
        continue;  // It divides by zero.
      }
    }
  }
  return all;
}

/// An oracle may leave a claim undecided, but it must confirm some for every operator.
void expect_agreement(const std::vector<std::string>& oracle, IsUnsupported is_unsupported) {
  std::vector<OracleQuestion> asked = claims(is_unsupported);
  std::string script = "(set-logic ALL)\n";
  for (const OracleQuestion& claim : asked) script += "(simplify " + claim.text + ")(echo \"@\")\n";
  const Outcome outcome = run(oracle, script);
  std::map<Op, int> confirmed;
  size_t next = 0;
  for (const std::string& line : lines_of(outcome.out)) {
    ASSERT_LT(next, asked.size());
    EXPECT_NE(line, "false") << asked[next].text;
    EXPECT_THAT(line, testing::Not(testing::StartsWith("(error"))) << asked[next].text;

    if (line == "true") ++confirmed[asked[next].op];
    if (line == "@" || line == "\"@\"") ++next;
  }
  ASSERT_EQ(next, asked.size()) << lines_of(outcome.out).back() << outcome.err;
  for (const Op op : every_operator()) {
    EXPECT_TRUE(is_unsupported({op, 1, 1}) || confirmed[op] >= 15)
        << info(op).name() << ": " << confirmed[op];
  }
}

TEST(Evaluator, AgreesWithZ3) {
  // Debian's Z3 does not evaluate these, and lacks most of what came after SMT-LIB 2.6.
  expect_agreement({"z3", "-in"}, [](Operator head) {
    const bool reduces = head.op == Op::BvRedAnd || head.op == Op::BvRedOr;
    return (info(head.op).theory == Theory::Derived && !reduces) ||
           is_one_of(head, {Op::Divisible, Op::StrReplaceRe, Op::StrReplaceReAll, Op::Pow2,
                            Op::Log2, Op::IsPow2, Op::StrRev, Op::StrToLower, Op::StrToUpper,
                            Op::StrUpdate, Op::StrIndexOfRe});
  });
}

TEST(Evaluator, AgreesWithCvc5) {
  // Debian's cvc5 takes a star repeated zero times for the star. Z3 and the standard do not.
  expect_agreement({"cvc5", "--lang=smt2", "-i", "--strings-exp"}, [](Operator head) {
    // Of the derived operators it has only these, so a new one is not asked about.
    const bool has_derived =
        is_one_of(head, {Op::BvRedAnd, Op::BvRedOr, Op::BvUaddO, Op::BvSaddO, Op::BvUsubO,
                         Op::BvSsubO, Op::BvUmulO, Op::BvSmulO, Op::BvSdivO});
    const bool lacked = (info(head.op).theory == Theory::Derived && !has_derived) ||
                        is_one_of(head, {Op::Log2, Op::IsPow2});
    return lacked || head == Operator(Op::RePower, 0) ||
           (head.op == Op::ReLoop && head.indices[1] == 0);
  });
}

}  // namespace
}  // namespace rulesmith::test
