#include "rewrite-db/review/coverage.h"

#include "solver/rewriter/user_rules.h"

namespace rulesmith::db {
namespace {

/// Whether one step of `rules` rewrites `from` to `to`. If the rules are not confluent, the
/// rewriter may take a different step and reach different normal forms, although it does have this
/// rule.
bool is_one_step(TermStore& terms, const RuleSet* rules, TermId from, TermId to) {
  if (rules == nullptr) return false;
  return rules->find({terms, terms.maker()}, from,
                     [&](const Match& match) { return match.result(terms.maker()) == to; });
}

}  // namespace

std::vector<bool> coverage(TermStore& terms, std::span<const CoverageQuery> queries,
                           const RewriterFactory& base,
                           const std::shared_ptr<const RuleSet>& rules) {
  std::vector<TermId> normal_forms;
  for (const CoverageQuery& each : queries) {
    // The sides can be read back as the same term, because text cannot tell the number -1 from the
    // negation of 1. Such a rule is covered exactly if the rewriter folds constants, so the
    // rewriter is asked about (- 0) and 0 instead.
    const bool reads_alike = each.asked.lhs == each.asked.rhs;
    const TermId zero = terms.constant(Integer(0));
    normal_forms.push_back(reads_alike ? terms.make(Op::Neg, {zero}) : each.asked.lhs);
    normal_forms.push_back(reads_alike ? zero : each.asked.rhs);
  }

  with_rules(base, rules)(terms)->rewrite_all(normal_forms);
  std::vector<bool> covered(queries.size());
  for (size_t i = 0; i < queries.size(); ++i) {
    const auto [lhs, rhs] = queries[i].unfolded;
    covered[i] = normal_forms[2 * i] == normal_forms[2 * i + 1] ||
                 is_one_step(terms, rules.get(), lhs, rhs) ||
                 is_one_step(terms, rules.get(), rhs, lhs);
  }
  return covered;
}

bool covers_alone(StoredRule rule, const RewriterFactory& base,
                  const std::shared_ptr<const RuleSet>& rules) {
  if (rule.flipped) rule.flip();
  TermStore terms;
  RuleReader reader(terms);
  const CoverageQuery query{reader.as_written(rule), reader.unfolded(rule)};
  return coverage(terms, {&query, 1}, base, rules).front();
}

}  // namespace rulesmith::db
