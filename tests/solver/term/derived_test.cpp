#include "solver/term/derived.h"

#include <map>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "solver/eval/evaluator.h"
#include "solver/syntax/portable.h"
#include "solver/syntax/printer.h"
#include "solver/term/traversal.h"
#include "tests/support/process.h"
#include "tests/support/random_terms.h"

// Tests the definitions of operators against the evaluator and against Z3. The tests go through the
// operator table, so they cover a new operator without any change.

namespace rulesmith::test {
namespace {

/// An application of `op` to random constants. A variadic operator gets two.
TermId application_to_constants(TermStore& terms, RandomTerms& random, Op op) {
  const TermId term = random.application(op);
  if (info(op).arity == Arity::Fixed) return term;
  return terms.make(terms.head(term), terms.arguments(term).first(2));
}

/// The value of a term without variables, in which a division by zero gives the dividend.
Value ground_value(const TermStore& terms, TermId term) {
  const auto dividend_itself = [](Operator /*head*/, Values arguments, Sort /*result*/) {
    return arguments.front();
  };
  return evaluate(terms, term, {{}, dividend_itself});
}

TEST(Definitions, AgreeWithTheEvaluator) {
  for (const uint32_t width : {1U, 2U, 3U, 4U, 7U, 8U, 33U, 64U, 65U, 130U}) {
    TermStore terms;
    RandomTerms random(terms, width, {.widths = {width}, .nested = false});
    for (int round = 0; round < 60; ++round) {
      for (const Op op : every_operator()) {
        const TermId term = application_to_constants(terms, random, op);
        const TermId definition =
            define_derived(terms, terms.head(term), terms.arguments(term), terms.maker());
        if (definition == kNoTerm) continue;
        ASSERT_NE(terms.head(definition), terms.head(term)) << to_smtlib(terms, term);
        ASSERT_EQ(to_smtlib(ground_value(terms, definition)), to_smtlib(ground_value(terms, term)))
            << to_smtlib(terms, term);
      }
    }
  }
}

TEST(Definitions, LeaveNoDerivedOperatorInAStandardTerm) {
  TermStore terms;
  RandomTerms random(terms, 1, {.variables_per_sort = 2});
  for (int round = 0; round < 10; ++round) {
    for (const Op op : every_operator()) {
      const TermId term = random.application(op);
      for_each_subterm(terms, to_standard(terms, term), [&](TermId part) {
        EXPECT_NE(info(terms.op(part)).theory, Theory::Derived) << to_smtlib(terms, term);
      });
    }
  }
}

TEST(Definitions, AreReadByZ3WithTheSameMeaning) {
  TermStore terms;
  RandomTerms random(terms, 2, {.widths = {1, 2, 5, 8, 65}, .nested = false, .huge = false});
  std::vector<TermId> asked;
  std::string script;
  for (const Op op : every_operator()) {
    for (int round = 0; round < 20; ++round) {
      const TermId term = random.application(op);
      const TermId portable = to_portable(terms, term);
      if (portable == term) continue;
      asked.push_back(term);
      script += "(simplify (= " + to_shared_smtlib(terms, portable) + ' ' +
                to_smtlib(ground_value(terms, term)) + "))(echo \"@\")\n";
    }
  }

  // Z3 may leave a comparison of strings unsimplified, but must confirm most claims of each
  // operator.
  std::map<Op, int> confirmed;
  size_t next = 0;
  for (const std::string& line : lines_of(run({"z3", "-in"}, script).out)) {
    ASSERT_LT(next, asked.size());
    EXPECT_TRUE(line != "false" && !line.starts_with("(error"))
        << to_smtlib(terms, asked[next]) << ": " << line;
    if (line == "true") ++confirmed[terms.op(asked[next])];
    if (line == "@") ++next;
  }
  ASSERT_EQ(next, asked.size());
  for (const Op op : every_operator()) {
    EXPECT_TRUE(info(op).theory != Theory::Derived || confirmed[op] > 10) << info(op).name();
  }
}

// Term hashes order the operands in normal forms, so stored and printed rules depend on them.
TEST(Operators, KeepTheirNumbers) {
  uint64_t hash = 0;
  for (const OpInfo& row : all_operators().first(static_cast<size_t>(Op::Pattern) + 1)) {
    hash = mix(hash, mix(Operator(row.op).hash(), hash_characters(row.name())));
  }
  EXPECT_EQ(hash, 0xbba92df24a3ab211U)
      << "an operator was moved or renamed; a new one goes at the end of Op";
}

}  // namespace
}  // namespace rulesmith::test
