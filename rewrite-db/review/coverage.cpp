#include "rewrite-db/review/coverage.h"

#include <algorithm>
#include <cassert>
#include <iterator>

#include <absl/container/flat_hash_set.h>

#include "enumerator/discover/literal_instances.h"
#include "solver/rewriter/user_rules.h"

namespace rulesmith::db {
namespace {

/// Looks for one step of the user's rules between two terms. If the rules are not confluent, the
/// rewriter may take a different step and reach different normal forms, although it does have the
/// rule in question.
class StepFinder {
 public:
  StepFinder(TermStore& terms, const RuleSet& rules) : terms_(terms), rules_(rules) {}

  bool joins(const CoverageQuery& query) {
    assume(query.assumption);
    const auto [lhs, rhs] = query.unfolded;
    return leads(lhs, rhs) || leads(rhs, lhs);
  }

 private:
  void assume(TermId condition) {
    facts_.clear();
    if (condition == kNoTerm) return;
    for (std::vector pending{condition_rewriter_->rewrite(condition)}; !pending.empty();) {
      const TermId fact = pending.back();
      pending.pop_back();
      const bool is_new = facts_.insert(fact).second;
      if (!is_new || terms_.op(fact) != Op::And) continue;
      pending.insert(pending.end(), terms_.arguments(fact).begin(), terms_.arguments(fact).end());
    }
  }

  bool leads(TermId from, TermId to) {
    const auto simplify = [&](Operator head, Terms arguments) {
      const TermId normal = condition_rewriter_->rewrite(terms_.make(head, arguments));
      return facts_.contains(normal) ? terms_.constant(true) : normal;
    };
    return rules_.find({terms_, simplify}, from,
                       [&](const Match& match) { return match.result(terms_.maker()) == to; });
  }

  TermStore& terms_;
  const RuleSet& rules_;
  std::unique_ptr<Rewriter> condition_rewriter_ = make_std_rewriter(terms_);
  absl::flat_hash_set<TermId> facts_;  // The normal forms of what is assumed.
};

}  // namespace

std::vector<CoverageQuery> coverage_queries(TermStore& terms, const Rule& rule) {
  const auto unfold = [&](Equation sides) {
    return Equation{inline_definitions(terms, sides.lhs), inline_definitions(terms, sides.rhs)};
  };
  if (has_condition_on_variables(terms, rule)) {
    const Equation sides{rule.lhs, rule.rhs};
    return {{sides, unfold(sides), inline_definitions(terms, rule.condition)}};
  }
  const bool has_constants = !symbolic_constants_of(terms, rule).empty();
  std::vector<CoverageQuery> queries;
  for (const Equation sides : literal_instances(terms, rule))
    queries.push_back({.asked = sides, .unfolded = unfold(sides), .is_instance = has_constants});
  return queries;
}

std::vector<bool> coverage(TermStore& terms, std::span<const CoverageQuery> queries,
                           const RewriterFactory& base,
                           const std::shared_ptr<const RuleSet>& rules) {
  std::vector<TermId> normal_forms;
  for (const CoverageQuery& each : queries) {
    if (each.assumption != kNoTerm) continue;
    // The sides can be read back as the same term, because text cannot tell the number -1 from the
    // negation of 1. Such a rule is covered exactly if the rewriter folds constants, so the
    // rewriter is asked about (- 0) and 0 instead.
    const bool reads_alike = each.asked.lhs == each.asked.rhs && !each.is_instance;
    const TermId zero = terms.constant(Integer(0));
    normal_forms.push_back(reads_alike ? terms.make(Op::Neg, {zero}) : each.asked.lhs);
    normal_forms.push_back(reads_alike ? zero : each.asked.rhs);
  }
  with_rules(base, rules)(terms)->rewrite_all(normal_forms);

  std::optional<StepFinder> steps;
  if (rules) steps.emplace(terms, *rules);
  std::vector<bool> covered;
  size_t next = 0;  // The place of the next query's pair in `normal_forms`.
  for (const CoverageQuery& each : queries) {
    bool is_merged = false;
    if (each.assumption == kNoTerm) {
      is_merged = normal_forms[next] == normal_forms[next + 1];
      next += 2;
    }
    covered.push_back(is_merged || (steps && steps->joins(each)));
  }
  return covered;
}

std::vector<std::optional<bool>> covers_each(std::vector<StoredRule> stored,
                                             const RewriterFactory& base,
                                             const std::shared_ptr<const RuleSet>& rules) {
  TermStore terms;
  RuleReader reader(terms);
  std::vector<CoverageQuery> queries;
  std::vector<size_t> owners;  // For each query, the position of its rule.
  for (size_t i = 0; i < stored.size(); ++i) {
    assert(stored[i].signature->number == stored.front().signature->number);
    if (stored[i].flipped) stored[i].flip();
    std::ranges::move(coverage_queries(terms, reader.as_written(stored[i])),
                      std::back_inserter(queries));
    owners.resize(queries.size(), i);
  }

  std::vector<std::optional<bool>> answers(stored.size());
  if (queries.empty()) return answers;
  const std::vector<bool> covered = coverage(terms, queries, base, rules);
  for (size_t k = 0; k < queries.size(); ++k)
    answers[owners[k]] = answers[owners[k]].value_or(true) && covered[k];
  return answers;
}

}  // namespace rulesmith::db
