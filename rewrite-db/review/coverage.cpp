#include "rewrite-db/review/coverage.h"

#include "solver/rewriter/user_rules.h"

namespace rulesmith::db {
namespace {

/// Whether one step of `rules` leads from one term to the other. Where the rules are not confluent,
/// the rewriter may take another, but it has this one.
bool is_one_step(TermStore& terms, const RuleSet* rules, TermId from, TermId to) {
  if (rules == nullptr) return false;
  return rules->find({terms, terms.maker()}, from,
                     [&](const Match& match) { return match.result(terms.maker()) == to; });
}

}  // namespace

std::vector<bool> coverage(TermStore& terms, std::span<const Equality> equalities,
                           const RewriterFactory& base,
                           const std::shared_ptr<const RuleSet>& rules) {
  std::vector<TermId> normal;
  for (const Equality& each : equalities) {
    // Text cannot tell the number -1 from the negation of 1. What was a rule between the two
    // stands or falls with the folding of constants.
    const bool reads_alike = each.asked.lhs == each.asked.rhs;
    const TermId zero = terms.constant(Integer(0));
    normal.push_back(reads_alike ? terms.make(Op::Neg, {zero}) : each.asked.lhs);
    normal.push_back(reads_alike ? zero : each.asked.rhs);
  }
  with_rules(base, rules)(terms)->rewrite_all(normal);
  std::vector<bool> covered(equalities.size());
  for (size_t i = 0; i < equalities.size(); ++i) {
    const auto [lhs, rhs] = equalities[i].unfolded;
    covered[i] = normal[2 * i] == normal[2 * i + 1] || is_one_step(terms, rules.get(), lhs, rhs) ||
                 is_one_step(terms, rules.get(), rhs, lhs);
  }
  return covered;
}

bool covers_alone(StoredRule rule, const RewriterFactory& base,
                  const std::shared_ptr<const RuleSet>& rules) {
  if (rule.flipped) rule.flip();
  TermStore terms;
  RuleReader reader(terms);
  const Equality equality{reader.as_written(rule), reader.unfolded(rule)};
  return coverage(terms, {&equality, 1}, base, rules).front();
}

}  // namespace rulesmith::db
