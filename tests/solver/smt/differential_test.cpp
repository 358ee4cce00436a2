// scripts/fuzz runs these tests on more formulas, by the two variables that they read.

#include <cstdlib>
#include <iostream>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "solver/syntax/sexpr.h"
#include "tests/support/extreme_logics.h"
#include "tests/support/fixtures.h"
#include "tests/support/oracles.h"
#include "tests/support/process.h"
#include "tests/support/scripts.h"

namespace rulesmith::test {
namespace {

/// Each of `--rewriter none`, `std` and `ext` and the default, with any of the switches off.
SolverOptions options_for(uint64_t seed) {
  Random random(~seed);
  SolverOptions options{.difference_logic = !random.one_in(4),
                        .ackermann = !random.one_in(2),
                        .cadical = !random.one_in(3),
                        // Few of these scripts would get that far.
                        .conflicts_before_cadical = random.one_in(2) ? 0 : random.below(20),
                        .work_before_repair = random.one_in(2) ? 0 : UINT64_MAX,
                        .simplification = !random.one_in(7),
                        .refinement = !random.one_in(11),
                        .bit_blasting = random.one_in(2) ? BitBlasting::Lazy : BitBlasting::Auto,
                        .steps_before_detours = seed % 3 == 0 ? 1000U : 0U,
                        .e_matching = !random.one_in(13),
                        .solved_instances = !random.one_in(17)};
  const uint64_t rewriter = seed % 4;
  options.normaliser.pattern_rules = options.quantifier_rewriting = rewriter != 0;
  if (rewriter == 2) options.first_rewriter = ext_rewriter_with(Groups::for_solving());
  if (rewriter == 2) options.second_rewriter = make_ext_rewriter;
  if (rewriter == 3) options.first_rewriter = make_ext_rewriter;
  return options;
}

/// The formulas of a check, or just those of its core, as assertions.
std::string claim_of(const RandomScript::Check& check, const std::string* cores) {
  const auto is_listed = [&](const std::string& word) {
    for (const char* after : {" ", ")"}) {
      for (const char* before : {" ", "("}) {
        if (cores->find(before + word + after) != std::string::npos) return true;
      }
    }
    return false;
  };
  std::string text;
  for (const auto& [name, formula] : check.assertions) {
    if (cores == nullptr || name.empty() || is_listed(name)) text += "(assert " + formula + ")\n";
  }
  for (const std::string& assumption : check.assumptions) {
    if (cores == nullptr || is_listed(assumption)) text += "(assert " + assumption + ")\n";
  }
  return text;
}

/// The response to a `get-value`, as assertions. With them the oracle confirms the very model, and
/// has little to search for.
std::string claim_of_values(const std::string& values) {
  const Source source("values", values);
  const Document document(source);
  std::string text;
  for (const SExpr& pair : document.commands().front().items())
    text += fmt::format("(assert (= {} {}))", pair[0].text(), pair[1].text());
  return text;
}

/// What one of our answers claims, as a question to an oracle.
struct Question {
  uint64_t seed;
  std::string script;
  std::string answer;
  std::string claim;
};

void ask_ourselves(const Logic& logic, uint64_t seed, std::vector<Question>& questions) {
  const RandomScript random(logic, seed);
  const Vocabulary& vocabulary = random.vocabulary;
  const bool has_values = !vocabulary.constants.empty();
  std::string script = fmt::format(
      "(set-option :produce-unsat-cores true)(set-option :reproducible-resource-limit {}){}\n",
      logic.draw ? 500000 : 3000000, vocabulary.declarations);
  for (const RandomScript::Check& check : random.checks) {
    script +=
        fmt::format("{}(get-unsat-core)(get-unsat-assumptions)(get-value ({}))\n", check.commands,
                    has_values ? fmt::to_string(fmt::join(vocabulary.constants, " ")) : "p0");
  }
  const std::vector<std::string> responses = responses_to(script, options_for(seed));
  ASSERT_EQ(responses.size(), 4 * random.checks.size()) << script << responses.front();
  for (size_t i = 0; i < random.checks.size(); ++i) {
    const std::string& answer = responses[4 * i];
    ASSERT_THAT(answer, testing::AnyOf("sat", "unsat", "unknown")) << script;
    const std::string cores = responses[4 * i + 1] + responses[4 * i + 2];
    std::string claim = claim_of(random.checks[i], answer == "unsat" ? &cores : nullptr);
    if (answer == "sat" && has_values) claim += claim_of_values(responses[4 * i + 3]);
    // Where the declarations differ from script to script, they belong to the claim.
    if (logic.draw) claim.insert(0, vocabulary.declarations);
    questions.push_back({seed, script, answer, "(push 1)" + claim + "(check-sat)(pop 1)\n"});
  }
}

bool is_decision(std::string_view answer) { return answer == "sat" || answer == "unsat"; }

/// One oracle takes all the questions at once. Where it does not agree with us on an undecidable
/// logic it may have given up, crashed or erred, and each is asked that question alone.
std::vector<std::string> ask_oracles(const std::vector<Question>& questions, const Logic& logic) {
  const std::string preamble = "(set-logic ALL)" + random_declarations() + logic.declarations;
  std::string claims = preamble;
  for (const Question& question : questions) claims += question.claim;
  if (logic.is_decidable) return lines_of(run({"z3", "-in", "-t:2000"}, claims).out);
  const auto has = [&](const char* text) { return claims.find(text) != std::string::npos; };
  // Between a push and a pop, Z3 does not eliminate quantifiers.
  const bool suits_cvc5 =
      has("(str.") || has("(seq.") || has("(set.") || logic.name.starts_with("QuantifiedL");
  std::vector<std::string> verdicts = lines_of(run(suits_cvc5 ? kCvc5 : kZ3, claims).out);
  verdicts.resize(questions.size());
  for (size_t i = 0; i < questions.size(); ++i) {
    if (!is_decision(verdicts[i])) verdicts[i] = "unknown";
    for (const auto& oracle : {kZ3, kCvc5}) {
      if (verdicts[i] == questions[i].answer || questions[i].answer == "unknown") break;
      const std::string said = run(oracle, preamble + questions[i].claim).out;
      if (said == "sat\n" || said == "unsat\n") verdicts[i] = said.substr(0, said.size() - 1);
    }
  }
  return verdicts;
}

/// Z3 alone, and briefly. It can crash or hang on these, and then a new one takes the rest. A
/// disagreement is asked again by itself, since an earlier question may have upset Z3.
std::vector<std::string> ask_z3(const std::vector<Question>& questions) {
  std::vector<std::string> verdicts;
  while (verdicts.size() < questions.size()) {
    std::string claims = "(set-logic ALL)";
    for (const Question& question : std::span(questions).subspan(verdicts.size()))
      claims += question.answer == "unknown" ? "(echo \"unknown\")" : question.claim;
    for (const std::string& line : lines_of(run({"z3", "-in", "-t:250", "-T:10"}, claims).out)) {
      // It says that it was cancelled if the time ends outside a check.
      if (line.starts_with("(error") && line.find("cancel") == std::string::npos) return {line};
      if (is_decision(line) || line == "unknown") verdicts.push_back(line);
    }
    if (verdicts.size() < questions.size()) verdicts.emplace_back("unknown");
  }
  for (size_t i = 0; i < questions.size(); ++i) {
    if (!is_decision(verdicts[i]) || verdicts[i] == questions[i].answer) continue;
    const std::string said = run(kZ3, "(set-logic ALL)" + questions[i].claim).out;
    if (said == questions[i].answer + '\n') verdicts[i] = questions[i].answer;
  }
  return verdicts;
}

struct Tally {
  size_t scripts = 0;
  size_t sat = 0;
  size_t unsat = 0;
  size_t undecided = 0;
  size_t unconfirmed = 0;
};

/// A core is part of the assertions, so if Z3 finds it unsatisfiable, it agrees with the answer
/// too.
void compare_with_oracles(const Logic& logic, uint64_t usual_count, Tally& tally) {
  constexpr uint64_t kBatch = 50;
  const uint64_t first = setting("RULESMITH_FUZZ_SEED", 0);
  tally.scripts = setting("RULESMITH_FUZZ_SCRIPTS", usual_count);
  const uint64_t end = first + tally.scripts;
  for (uint64_t batch = first; batch < end; batch += kBatch) {
    std::vector<Question> questions;
    for (uint64_t seed = batch; seed < std::min(batch + kBatch, end); ++seed) {
      SCOPED_TRACE(fmt::format("seed {}", seed));
      ask_ourselves(logic, seed, questions);
    }
    const std::vector<std::string> verdicts =
        logic.draw ? ask_z3(questions) : ask_oracles(questions, logic);
    ASSERT_EQ(verdicts.size(), questions.size()) << verdicts.back();
    for (size_t i = 0; i < verdicts.size(); ++i) {
      const auto& [seed, script, answer, claim] = questions[i];
      if (answer == "unknown") {
        ++tally.undecided;
      } else if (verdicts[i] == "unknown") {
        ++tally.unconfirmed;
      } else if (verdicts[i] == answer) {
        ++(answer == "sat" ? tally.sat : tally.unsat);
      } else {
        ADD_FAILURE() << "seed " << seed << ": " << answer << " for\n" << claim << "in\n" << script;
      }
    }
  }
  std::cout << fmt::format(
      "{}: {} scripts; {} sat and {} unsat agree; {} undecided by us, {} by Z3\n", logic.name,
      tally.scripts, tally.sat, tally.unsat, tally.undecided, tally.unconfirmed);
}

class Differential : public testing::TestWithParam<Logic> {};

TEST_P(Differential, Z3AgreesWithEveryAnswerAndCore) {
  const Logic& logic = GetParam();
  Tally tally;
  compare_with_oracles(logic, logic.is_decidable ? 100 : 40, tally);
  EXPECT_GT(tally.sat, tally.scripts / 4);
  EXPECT_GT(tally.unsat, tally.scripts / 4);
  EXPECT_LE(tally.undecided + tally.unconfirmed, tally.scripts / (logic.is_decidable ? 50 : 5));
}

class Extremes : public testing::TestWithParam<Logic> {};

TEST_P(Extremes, Z3AgreesWithEveryModelAndCore) {
  Tally tally;
  compare_with_oracles(GetParam(), 1000, tally);
  EXPECT_GT(tally.sat, tally.scripts / 4);
  EXPECT_GT(tally.unsat, tally.scripts / 10);
  EXPECT_LE(tally.undecided + tally.unconfirmed, tally.scripts / 5);
}

const auto kNameOfLogic = [](const auto& test) { return test.param.name; };
INSTANTIATE_TEST_SUITE_P(Random, Differential, testing::ValuesIn(random_logics()), kNameOfLogic);
INSTANTIATE_TEST_SUITE_P(Random, Extremes, testing::ValuesIn(extreme_logics()), kNameOfLogic);

}  // namespace
}  // namespace rulesmith::test
