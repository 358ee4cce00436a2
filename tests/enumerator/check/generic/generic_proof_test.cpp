// Tests the proofs for all instances as a solver is tested: whatever is proved must hold at each
// small width and list length. scripts/fuzz-proofs runs these tests at length.

#include "enumerator/check/generic/generic_proof.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "enumerator/check/generic/generic_claim.h"
#include "enumerator/check/generic/sort_inference.h"
#include "enumerator/check/instances/parameter_chooser.h"
#include "enumerator/prove/search/small_domains.h"
#include "enumerator/prove/widths/arguments.h"
#include "solver/rewriter/builtin_rules.h"
#include "solver/term/sort_rules.h"
#include "tests/support/fixtures.h"
#include "tests/support/mutants.h"
#include "tests/support/random_rules.h"
#include "tests/support/rules.h"

namespace rulesmith::test {
namespace {

constexpr uint32_t kWidestTried = 10;
constexpr uint32_t kLongestTried = 5;
constexpr uint64_t kStepsOfRandomProof = 200'000;

class GenericProofs : public testing::Test {
 protected:
  bool is_proved_for_all(const RewriteRule& rule) const {
    return prove_all_instances(rule, {.steps = kStepsOfRandomProof}, budget).is_proved;
  }

  /// Whether some small instance has a counterexample. An instance of few bits is tried on every
  /// input, and any other on sample points.
  bool fails_when_small(const RewriteRule& rule) {
    constexpr int kInstancesPerWidth = 4;
    TermStore terms;
    const std::vector<ParameterKind> kinds = parameter_kinds(rule);
    ParameterChooser chooser(terms, rule, kinds, random.word());
    std::vector<Claim> tried;
    for (uint32_t width = 1; width <= kWidestTried; ++width) {
      for (int i = 0; i < kInstancesPerWidth; ++i) {
        const std::optional<Claim> claim = draw_instance(terms, rule, chooser, width, i);
        if (!claim || std::ranges::count(tried, *claim) > 0) continue;
        if (has_counterexample(terms, *claim)) return true;
        tried.push_back(*claim);
      }
    }
    return false;
  }

  /// The arguments for every width are given the rule directly, without the samples by which
  /// `prove_at_every_width` would see that it is false. Only a rule of one case is tried.
  bool some_argument_accepts(const RewriteRule& rule) {
    const std::vector<ListCase> cases = list_cases(rule).value();
    const InferredSorts sorts = infer_sorts(cases.front());
    if (cases.size() != 1 || sorts.choices.size() != 1) return false;
    TermStore terms;
    const std::optional<GenericClaim> generic = generic_claim(terms, cases[0], sorts.choices[0]);
    if (!generic || !has_words(terms, generic->claim)) return false;

    TermStore scratch;
    rulesmith::Words words(scratch);
    const WordClaim claim = to_word_claim(terms, generic->claim, words);
    ProofBudget steps{budget, kStepsOfRandomProof};
    return holds_by_ring_form(words, claim.sides) || holds_by_automaton(words, claim) ||
           prove_on_integers(words, claim, steps, kStepsOfRandomProof);
  }

  void judge(const RewriteRule& rule) {
    ++judged;
    if (is_proved_for_all(rule)) {
      ++proved;
      EXPECT_FALSE(fails_when_small(rule)) << to_rare(rule);
    } else if (fails_when_small(rule)) {
      ++false_rules;
      // To fail takes the arguments far longer than to succeed, so they get only some rules.
      if (false_rules % 8 == 0) {
        EXPECT_FALSE(some_argument_accepts(rule)) << to_rare(rule);
      }
    }
  }

  void report(std::string_view what) const {
    fmt::print("Of {} {}, {} are proved and {} are false at a small size.\n", judged, what, proved,
               false_rules);
  }

  void judge_random_rules(RuleFamily family, uint64_t count) {
    while (judged < count) {
      for (const RewriteRule& rule : random_rules(family, random)) judge(rule);
    }
    report("random rules");
    // Both kinds must be common, or the test could not fail.
    EXPECT_GT(proved, count / 8);
    EXPECT_GT(false_rules, count / 8);
  }

  const Budget budget;
  const SmallDomains domains{budget};
  Random random{setting("RULESMITH_FUZZ_SEED", 0)};
  const uint64_t rules_per_family = setting("RULESMITH_FUZZ_RULES", 200);
  size_t judged = 0;
  size_t proved = 0;
  size_t false_rules = 0;

 private:
  /// In the first try all bit-vectors have `width`. In the later ones, each has it, a smaller one,
  /// or whatever fits.
  std::optional<Claim> draw_instance(TermStore& terms, const RewriteRule& rule,
                                     ParameterChooser& chooser, uint32_t width, int attempt) {
    SizeAssignment sizes{Origin::Drawn};
    for (const Parameter& parameter : rule.parameters) {
      SizeAssignment::Choice& choice = sizes.choices.emplace_back();
      choice.length = random.between(0, kLongestTried);
      if (parameter.sort.family != GradualSort::Family::BitVec) continue;
      choice.width = attempt == 0 || random.one_in(2) ? width : random.between(0, width);
    }
    try {
      const Bindings& bindings = chooser.propose(sizes);
      const Equation sides{chooser.build(rule.lhs), chooser.build(rule.rhs)};
      if (terms.sort(sides.lhs) != terms.sort(sides.rhs)) return std::nullopt;
      const TermId condition =
          rule.condition ? chooser.build(*rule.condition) : terms.constant(true);
      return make_claim(
          terms, sides,
          with_matched_ranges(terms, condition, rule, parameter_kinds(rule), bindings));
    } catch (const SortError&) {
      return std::nullopt;
    }
  }

  bool has_counterexample(TermStore& terms, const Claim& claim) const {
    constexpr uint32_t kMostBitsListed = 16;
    if (SmallDomains::covers(terms, claim, kMostBitsListed))
      return domains.counterexample(terms, claim).has_value();
    ProofBudget steps{budget, 0};
    return is_refuted(decide(terms, claim, strategy_for_testing(128), steps));
  }
};

TEST_F(GenericProofs, HoldOnRandomRulesOfOneWidth) {
  judge_random_rules(RuleFamily::OneWidth, rules_per_family);
}

TEST_F(GenericProofs, HoldOnRandomRulesOfSeveralWidths) {
  judge_random_rules(RuleFamily::SeveralWidths, rules_per_family);
}

TEST_F(GenericProofs, HoldOnRandomRulesWithLists) {
  judge_random_rules(RuleFamily::Lists, rules_per_family);
}

TEST_F(GenericProofs, CoverAValueThatTheConditionPutsOutOfRange) {
  const RewriteRule rule = rare(R"((define-cond-rule r ((x ?BitVec) (n Int) (w Int))
      (= n (- 1 (int.pow2 w))) (bvxor x (@bv n w)) (bvnot x)))")
                               .at(0);
  EXPECT_TRUE(fails_when_small(rule));
  EXPECT_FALSE(is_proved_for_all(rule));
}

/// RULESMITH_FUZZ_FILE may name a file of further rules.
TEST_F(GenericProofs, HoldOnMutantsOfProvedRules) {
  std::vector<RewriteRule> rules(builtin_rules().begin(), builtin_rules().end());
  if (const char* path = std::getenv("RULESMITH_FUZZ_FILE"))
    std::ranges::move(read_rare(Source::read(path)), std::back_inserter(rules));

  std::vector<RewriteRule> mutants;
  for (const RewriteRule& rule : rules) {
    if (!rule.unsupported.empty() || is_concrete(rule, parameter_kinds(rule))) continue;
    if (!is_proved_for_all(rule)) continue;
    std::ranges::move(mutants_of(rule), std::back_inserter(mutants));
    std::ranges::move(substitutions_in(rule), std::back_inserter(mutants));
  }
  random.shuffle(mutants);
  mutants.resize(std::min<size_t>(mutants.size(), rules_per_family));
  for (const RewriteRule& mutant : mutants) judge(mutant);
  report("mutants");
  EXPECT_GT(proved, 10U);
  EXPECT_GT(false_rules, judged / 4);
}

}  // namespace
}  // namespace rulesmith::test
