// scripts/fuzz runs this test on more formulas, by the two variables that it reads.

#include <cstdlib>
#include <iostream>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/fixtures.h"
#include "tests/support/oracles.h"
#include "tests/support/process.h"
#include "tests/support/random_scripts.h"
#include "tests/support/scripts.h"

namespace rulesmith::test {
namespace {

/// What our answer claims, as a question to Z3: all of a check's formulas, or just its core.
std::string claim_of(const RandomScript::Check& check, const std::string* cores) {
  const auto is_listed = [&](const std::string& word) {
    for (const char* after : {" ", ")"}) {
      for (const char* before : {" ", "("}) {
        if (cores->find(before + word + after) != std::string::npos) return true;
      }
    }
    return false;
  };
  std::string text = "(push 1)";
  for (const auto& [name, formula] : check.assertions) {
    if (cores == nullptr || name.empty() || is_listed(name)) text += "(assert " + formula + ")\n";
  }
  for (const std::string& assumption : check.assumptions) {
    if (cores == nullptr || is_listed(assumption)) text += "(assert " + assumption + ")\n";
  }
  return text + "(check-sat)(pop 1)\n";
}

struct Question {
  std::string script;
  std::string answer;
  std::string claim;
};

void ask_ourselves(const RandomScript& random, const SolverOptions& options,
                   std::vector<Question>& questions) {
  std::string script =
      "(set-option :produce-unsat-cores true)(set-option :reproducible-resource-limit 3000000)" +
      random_declarations();
  for (const RandomScript::Check& check : random.checks)
    script += check.commands + "(get-unsat-core)(get-unsat-assumptions)\n";
  const std::vector<std::string> responses = responses_to(script, options);
  ASSERT_EQ(responses.size(), 3 * random.checks.size()) << script << responses.front();
  for (size_t i = 0; i < random.checks.size(); ++i) {
    const std::string& answer = responses[3 * i];
    ASSERT_THAT(answer, testing::AnyOf("sat", "unsat", "unknown")) << script;
    const std::string cores = responses[3 * i + 1] + responses[3 * i + 2];
    questions.push_back(
        {script, answer, claim_of(random.checks[i], answer == "unsat" ? &cores : nullptr)});
  }
}

/// One oracle takes all the questions at once. Where it does not agree with us on an undecidable
/// logic it may have given up, crashed or erred, and each is asked that question alone.
std::vector<std::string> ask_oracles(const std::vector<Question>& questions, const Logic& logic) {
  std::string claims = random_declarations();
  for (const Question& question : questions) claims += question.claim;
  if (logic.is_decidable) return lines_of(run({"z3", "-in", "-t:2000"}, claims).out);
  const bool has_strings = claims.find("(str.") != std::string::npos;
  // Between a push and a pop, Z3 does not eliminate quantifiers.
  const bool suits_cvc5 = has_strings || logic.name.starts_with("QuantifiedL");
  std::vector<std::string> verdicts = lines_of(run(suits_cvc5 ? kCvc5 : kZ3, claims).out);
  verdicts.resize(questions.size());
  for (size_t i = 0; i < questions.size(); ++i) {
    if (verdicts[i] != "sat" && verdicts[i] != "unsat") verdicts[i] = "unknown";
    for (const auto& oracle : {kZ3, kCvc5}) {
      if (verdicts[i] == questions[i].answer || questions[i].answer == "unknown") break;
      const std::string said = run(oracle, random_declarations() + questions[i].claim).out;
      if (said == "sat\n" || said == "unsat\n") verdicts[i] = said.substr(0, said.size() - 1);
    }
  }
  return verdicts;
}

class Differential : public testing::TestWithParam<Logic> {};

// A core is part of the assertions, so if Z3 finds it unsatisfiable, it agrees with the answer too.
TEST_P(Differential, Z3AgreesWithEveryAnswerAndCore) {
  constexpr uint64_t kBatch = 50;
  const uint64_t first = setting("RULESMITH_FUZZ_SEED", 0);
  const uint64_t end =
      first + setting("RULESMITH_FUZZ_SCRIPTS", GetParam().is_decidable ? 100 : 40);
  std::map<std::string, size_t> counts;
  for (uint64_t batch = first; batch < end; batch += kBatch) {
    std::vector<Question> questions;
    for (uint64_t seed = batch; seed < std::min(batch + kBatch, end); ++seed) {
      const SolverOptions options{
          .difference_logic = seed % 4 != 0,
          .ackermann = seed % 2 != 0,
          .simplification = seed % 7 != 0,
          .refinement = seed % 11 != 0,
          .lazy_bit_blasting = seed % 4 < 2,
          .quantifier_rewriting = seed % 3 != 1,
          .e_matching = seed % 13 != 12,
          .solved_instances = seed % 17 != 16,
          .normaliser = {.pattern_rules = seed % 3 != 0},
          .first_rewriter = seed % 5 < 2 ? make_ext_rewriter : make_none_rewriter};
      ASSERT_NO_FATAL_FAILURE(ask_ourselves(RandomScript(GetParam(), seed), options, questions))
          << "seed " << seed;
    }
    const std::vector<std::string> verdicts = ask_oracles(questions, GetParam());
    ASSERT_EQ(verdicts.size(), questions.size()) << verdicts.back();
    for (size_t i = 0; i < verdicts.size(); ++i) {
      const Question& question = questions[i];
      const bool decided = verdicts[i] != "unknown" && question.answer != "unknown";
      ++counts[decided || question.answer == "unknown" ? question.answer : "unconfirmed"];
      ASSERT_TRUE(!decided || verdicts[i] == question.answer) << question.answer << " for\n"
                                                              << question.claim << "in\n"
                                                              << question.script;
      if (question.answer == "unknown" && first > 0) std::cout << "undecided:\n" << question.claim;
    }
  }
  std::cout << fmt::format(
      "{}: {} scripts; {} sat and {} unsat agree; {} undecided by us, {} by Z3\n", GetParam().name,
      end - first, counts["sat"], counts["unsat"], counts["unknown"], counts["unconfirmed"]);
  EXPECT_GT(counts["sat"], (end - first) / 4);
  EXPECT_GT(counts["unsat"], (end - first) / 4);
  EXPECT_LE(counts["unknown"] + counts["unconfirmed"],
            (end - first) / (GetParam().is_decidable ? 50 : 5));
}

INSTANTIATE_TEST_SUITE_P(Random, Differential, testing::ValuesIn(random_logics()),
                         [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace rulesmith::test
