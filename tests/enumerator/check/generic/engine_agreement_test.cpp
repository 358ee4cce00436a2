// A proof is about the instances of a rule, and the rule engine must not find others. This test has
// the engine apply proved rules to ground terms that merely resemble their left sides.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "enumerator/check/generic/generic_proof.h"
#include "enumerator/check/instances/parameter_chooser.h"
#include "solver/rewriter/engine/rule_set.h"
#include "solver/syntax/printer.h"
#include "solver/term/sort_rules.h"
#include "tests/support/fixtures.h"
#include "tests/support/random_rules.h"
#include "tests/support/rules.h"

namespace rulesmith::test {
namespace {

class EngineAgreement : public testing::Test {
 protected:
  /// Expects each application of `rule` to keep the value of the term.
  void apply_to_similar_terms(const RewriteRule& rule) {
    constexpr int kTermsPerRule = 60;
    RuleSet rules;
    if (rules.add(rule, RuleSet::Use::Forwards)) return;

    TermStore terms;
    const auto fold = [&](Operator head, Terms arguments) {
      const TermId made = terms.make(head, arguments);
      const std::optional<Value> value = value_if_fixed(terms, made);
      return value ? terms.constant(*value) : made;
    };
    const auto compare = [&](const Match& match) {
      const TermId result = match.result(terms.maker());
      if (result == kNoTerm) return false;
      const std::optional<Value> before = value_if_fixed(terms, match.term);
      const std::optional<Value> after = value_if_fixed(terms, result);
      if (!before || !after) return false;
      ++applications;
      EXPECT_EQ(*before, *after) << to_rare(rule) << "on " << to_smtlib(terms, match.term);
      return *before != *after;
    };
    for (int i = 0; i < kTermsPerRule; ++i) {
      const std::optional<TermId> term = ground_instance(terms, loosened(rule));
      if (term && rules.find({terms, fold}, *term, compare)) return;
    }
  }

  Random random{setting("RULESMITH_FUZZ_SEED", 0)};
  size_t applications = 0;

 private:
  /// Drops the lists of some operators, and those operators too if one operand is left.
  void drop_lists(const RewriteRule& rule, Pattern& pattern) {
    for (Pattern& child : pattern.children) drop_lists(rule, child);
    const auto is_list = [&](const Pattern& child) { return rule.is_list(child); };
    if (std::ranges::all_of(pattern.children, is_list) || random.one_in(3)) return;
    if (std::erase_if(pattern.children, is_list) > 0 && pattern.children.size() == 1)
      pattern = Pattern(pattern.children[0]);
  }

  /// The left side alone, with fewer lists, and with any sort for most parameters.
  RewriteRule loosened(RewriteRule rule) {
    drop_lists(rule, rule.lhs);
    rule.rhs = rule.lhs;
    rule.condition.reset();
    for (Parameter& parameter : rule.parameters) {
      if (!random.one_in(3)) parameter.sort = {GradualSort::Family::Any};
    }
    return rule;
  }

  /// Nothing if the sorts that were drawn do not fit.
  std::optional<TermId> ground_instance(TermStore& terms, const RewriteRule& rule) {
    constexpr uint64_t kValuesPerSort = 24;
    const std::vector<ParameterKind> kinds = parameter_kinds(rule);
    ParameterChooser chooser(terms, rule, kinds, random.word());
    try {
      Bindings bindings = chooser.propose(random.between(1, 3));
      for (Binding& binding : bindings) {
        for (TermId& term : binding.terms) {
          if (terms.is_constant(term)) continue;
          const Sort sort = terms.sort(term);
          const uint64_t number = random.below(std::min(sort.cardinality(), kValuesPerSort));
          term = terms.constant(Value::numbered(sort, number));
        }
      }
      return instantiate(terms, rule.lhs, bindings, terms.maker());
    } catch (const SortError&) {
      return std::nullopt;
    }
  }
};

TEST_F(EngineAgreement, AProvedRuleKeepsTheValueOfWhateverItMatches) {
  const Budget budget;
  const uint64_t count = setting("RULESMITH_FUZZ_RULES", 600);
  uint64_t drawn = 0;
  size_t proved = 0;
  while (drawn < count) {
    for (const RewriteRule& rule : random_rules(RuleFamily::Matching, random)) {
      ++drawn;
      if (!prove_all_instances(rule, {.steps = 20'000}, budget).is_proved) continue;
      ++proved;
      apply_to_similar_terms(rule);
    }
  }
  fmt::print("Of {} random rules, {} are proved, and were applied {} times.\n", drawn, proved,
             applications);
  EXPECT_GT(applications, count);
}

}  // namespace
}  // namespace rulesmith::test
