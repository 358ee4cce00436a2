#include "solver/smt/symmetry.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// Variables of one declared sort, in the order of their ids.
using Domain = std::vector<TermId>;

/// If `formula` is t = c1 or ... or t = cn, where the c's are variables of a declared sort, returns
/// t and the c's.
std::optional<std::pair<TermId, Domain>> as_domain_clause(const TermStore& terms, TermId formula) {
  const Terms cases = terms.arguments(formula);
  const auto is_equality = [&](TermId each) { return terms.op(each) == Op::Equal; };
  if (terms.op(formula) != Op::Or || !std::ranges::all_of(cases, is_equality)) return std::nullopt;

  for (const TermId subject : terms.arguments(cases.front())) {
    if (!terms.sort(subject).is(SortKind::Uninterpreted)) break;
    Domain domain;
    for (const TermId equality : cases) {
      const Terms sides = terms.arguments(equality);
      const TermId other = sides[sides[0] == subject ? 1 : 0];
      if (std::ranges::count(sides, subject) != 1 || terms.op(other) != Op::Variable) break;
      domain.push_back(other);
    }
    std::ranges::sort(domain);
    if (domain.size() == cases.size()) return std::pair(subject, std::move(domain));
  }
  return std::nullopt;
}

/// Whether every permutation of `domain` maps the set of `formulas` to itself. It is enough to try
/// one swap and one rotation, which generate all permutations.
bool is_symmetric_in(Normaliser& normaliser, Meter& meter, Terms formulas, const Domain& domain) {
  const TermStore& terms = normaliser.terms();
  const absl::flat_hash_set<TermId> all(formulas.begin(), formulas.end());
  const auto rebuild = [&](TermId term, Terms arguments) {
    meter.tick();
    if (std::ranges::equal(arguments, terms.arguments(term))) return term;
    return normaliser.make(terms.head(term), arguments);
  };
  for (const size_t rotated : {size_t{2}, domain.size()}) {
    absl::flat_hash_map<TermId, TermId> images;
    for (size_t i = 0; i < rotated; ++i) images.emplace(domain[i], domain[(i + 1) % rotated]);
    for (const TermId formula : formulas) {
      if (!all.contains(fold(terms, formula, images, rebuild))) return false;
    }
  }
  return true;
}

/// Each of `subjects` equals some variable of `domain`. The variables that no clause mentions yet
/// are still interchangeable, so a subject without them needs at most one of them.
std::vector<TermId> restrict_subjects(Normaliser& normaliser, Meter& meter, const Domain& domain,
                                      std::vector<TermId> subjects) {
  Domain unused = domain;
  const auto unused_in = [&](TermId subject) {
    meter.tick();
    std::vector<TermId> found = variables_of(normaliser.terms(), {&subject, 1});
    std::erase_if(found, [&](TermId each) { return !std::ranges::binary_search(unused, each); });
    return found;
  };

  std::vector<TermId> clauses;
  while (!subjects.empty()) {
    const TermId subject =
        std::ranges::min(subjects, {}, [&](TermId each) { return unused_in(each).size(); });
    std::erase(subjects, subject);
    for (const TermId variable : unused_in(subject)) std::erase(unused, variable);
    if (unused.size() < 2) break;
    unused.erase(unused.begin());

    TermList cases;
    for (const TermId variable : domain) {
      if (!std::ranges::binary_search(unused, variable))
        cases.push_back(normaliser.make(Op::Equal, {subject, variable}));
    }
    clauses.push_back(cases.size() == 1 ? cases.front() : normaliser.make(Op::Or, cases));
  }
  return clauses;
}

}  // namespace

/// Only one domain is used, the one with the most subjects, since its clauses may break the
/// symmetry of another. Subjects that many terms use are restricted first.
std::vector<TermId> symmetry_breaking_clauses(Normaliser& normaliser, Meter& meter,
                                              Terms formulas) {
  const TermStore& terms = normaliser.terms();
  std::map<Domain, std::vector<TermId>> subjects_by_domain;
  for (const TermId formula : formulas) {
    if (const auto clause = as_domain_clause(terms, formula))
      subjects_by_domain[clause->second].push_back(clause->first);
  }
  if (subjects_by_domain.empty()) return {};
  auto& [domain, subjects] = *std::ranges::max_element(
      subjects_by_domain, {}, [](const auto& entry) { return entry.second.size(); });
  if (!is_symmetric_in(normaliser, meter, formulas, domain)) return {};

  absl::flat_hash_map<TermId, int> uses;
  for_each_subterm(terms, formulas, [&](TermId term) {
    for (const TermId argument : terms.arguments(term)) ++uses[argument];
  });
  std::ranges::stable_sort(subjects, {}, [&](TermId subject) { return -uses.at(subject); });
  return restrict_subjects(normaliser, meter, domain, std::move(subjects));
}

}  // namespace rulesmith
