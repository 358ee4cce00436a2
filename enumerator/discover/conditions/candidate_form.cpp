#include "enumerator/discover/conditions/candidate_form.h"

#include <algorithm>
#include <set>

#include "enumerator/discover/filters/variable_order.h"
#include "enumerator/discover/literal_instances.h"
#include "enumerator/prove/saturation/assumption.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// A hash of `term` that ignores the order of the operands of commutative operators.
uint64_t unordered_hash(const TermStore& terms, TermId term) {
  absl::flat_hash_map<TermId, uint64_t> hashes;
  return fold(terms, term, hashes, [&](TermId part, std::span<const uint64_t> arguments) {
    if (arguments.empty()) return terms.hash(part);
    absl::InlinedVector<uint64_t, 3> operands(arguments.begin(), arguments.end());
    if (info(terms.op(part)).is(kCommutative)) std::ranges::sort(operands);
    uint64_t hash = terms.head(part).hash();
    for (const uint64_t operand : operands) hash = mix(hash, operand);
    return hash;
  });
}

/// The hashes of the terms that `formulas` relate: their outermost subterms that are not Boolean.
std::set<uint64_t> related_terms(const TermStore& terms, TermList formulas) {
  std::set<uint64_t> related;
  while (!formulas.empty()) {
    const TermId term = formulas.back();
    formulas.pop_back();
    const Terms arguments = terms.arguments(term);
    if (terms.sort(term) == Sort::boolean()) {
      formulas.insert(formulas.end(), arguments.begin(), arguments.end());
    } else {
      related.insert(unordered_hash(terms, term));
    }
  }
  return related;
}

}  // namespace

CandidateForm::CandidateForm(const Grammar& grammar, std::span<const Predicate> predicates,
                             TermStore& terms, const PointPool& pool, TermColumns& columns)
    : grammar_(grammar),
      terms_(terms),
      pool_(pool),
      columns_(columns),
      interchangeable_(interchangeable_variables(grammar)) {
  for (const Predicate& predicate : predicates)
    conditions_.emplace(predicate.points, predicate.condition);
}

std::optional<Rule> CandidateForm::admit(Rule candidate) {
  Rule rule = renamed(std::move(candidate));
  if (!admitted_.insert(rule.parts()).second) return std::nullopt;
  if (has_twin_on_variables(rule)) return std::nullopt;
  if (!rule.is_conditional()) return rule;

  if (has_needless_conjunct(rule) || is_restatement(rule)) return std::nullopt;
  return rule;
}

Rule CandidateForm::renamed(Rule rule) {
  const std::vector<TermId> from = variables_of(terms_, {&rule.lhs, 1});
  std::vector<TermId> to;
  for (const TermId variable : from) {
    for (const Label other : group_of(variable)) {
      const TermId image = grammar_.variables[other];
      if (terms_.is_symbolic_constant(image) != terms_.is_symbolic_constant(variable)) continue;
      if (std::ranges::count(to, image) > 0) continue;
      to.push_back(image);
      break;
    }
  }
  if (from == to) return rule;

  rule.lhs = substitute(terms_, rule.lhs, from, to);
  rule.rhs = substitute(terms_, rule.rhs, from, to);
  if (rule.is_conditional())
    rule.condition = spelling_of(substitute(terms_, rule.condition, from, to));
  return rule;
}

/// Whether the rule neither tests its symbolic constants nor computes with them, and the grammar
/// has variables to spare for them. The more general rule with those variables is then found too.
bool CandidateForm::has_twin_on_variables(const Rule& rule) const {
  const std::vector<TermId> constants = symbolic_constants_of(terms_, rule);
  if (constants.empty()) return false;
  if (rule.is_conditional() && !has_ordinary_variable(terms_, rule.condition)) return false;

  bool has_fold = false;
  for_each_subterm(terms_, rule.rhs, [&](TermId part) {
    has_fold |= !terms_.arguments(part).empty() && !has_ordinary_variable(terms_, part);
  });
  if (has_fold) return false;

  const std::vector<TermId> used = variables_of(terms_, {&rule.lhs, 1});
  return std::ranges::all_of(constants, [&](TermId constant) {
    ptrdiff_t spare = 0;
    for (const Label label : group_of(constant)) {
      const TermId variable = grammar_.variables[label];
      if (!terms_.is_symbolic_constant(variable)) ++spare;
      spare -= std::ranges::count(used, variable);
    }
    return spare >= 0;
  });
}

std::span<const Label> CandidateForm::group_of(TermId variable) const {
  const auto label = std::ranges::find(grammar_.variables, variable) - grammar_.variables.begin();
  return interchangeable_[static_cast<size_t>(label)];
}

/// The condition of the predicate that has the same points and variables, or else `condition`
/// itself. So `(distinct t s)` is written `(distinct s t)`.
TermId CandidateForm::spelling_of(TermId condition) {
  const auto [entry, is_new] = spellings_.try_emplace(condition, condition);
  if (!is_new) return entry->second;

  const auto same = conditions_.find(pool_.where(terms_, condition, columns_));
  if (same != conditions_.end() && same->second != kNoTerm &&
      std::ranges::is_permutation(variables_of(terms_, {&same->second, 1}),
                                  variables_of(terms_, {&condition, 1}))) {
    entry->second = same->second;
  }
  return entry->second;
}

/// A conjunct may be there only because sides that can divide by zero are not compared. The rule
/// then holds without it, as both sides divide by zero alike, and nobody needs that rule either.
/// The conjuncts of a fold's domain stay, unless the rule holds without any condition.
bool CandidateForm::has_needless_conjunct(const Rule& rule) {
  const TermList conjuncts = conjuncts_of(terms_, rule.condition);
  const TermId equation = terms_.make(Op::Equal, {rule.lhs, rule.rhs});
  const PointSet disagreement = pool_.all() - pool_.where(terms_, equation, columns_);
  if (!has_open_operator(terms_, rule.lhs)) return disagreement.empty();

  return std::ranges::any_of(conjuncts, [&](TermId left_out) {
    PointSet refuting = disagreement;
    for (const TermId other : conjuncts) {
      if (other != left_out) refuting = refuting & pool_.where(terms_, other, columns_);
    }
    return refuting.empty();
  });
}

/// Whether the rule says no more than its condition does. That is so if a conjunct is the equation
/// in other words: it relates the same terms, or tests the left side, and holds at the same points.
/// `(bvand s t)` = `s` if `(= (bvand t s) s)` is such a rule. `(abs a)` = `a` if `(>= a 0)` is not,
/// though its condition is equivalent to its equation too.
bool CandidateForm::is_restatement(const Rule& rule) {
  const std::set<uint64_t> of_equation = related_terms(terms_, {rule.lhs, rule.rhs});
  return std::ranges::any_of(conjuncts_of(terms_, rule.condition), [&](TermId conjunct) {
    const std::set<uint64_t> of_conjunct = related_terms(terms_, {conjunct});
    const bool tests_the_result =
        terms_.is_constant(rule.rhs) && of_conjunct.contains(unordered_hash(terms_, rule.lhs));
    if (of_conjunct != of_equation && !tests_the_result) return false;
    const TermId equation = terms_.make(Op::Equal, {rule.lhs, rule.rhs});
    return pool_.where(terms_, equation, columns_) == pool_.where(terms_, conjunct, columns_);
  });
}

}  // namespace rulesmith
