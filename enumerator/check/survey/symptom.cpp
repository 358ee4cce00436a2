#include "enumerator/check/survey/symptom.h"

#include <array>
#include <utility>

#include <fmt/core.h>

#include "solver/term/traversal.h"

// Failures are told apart as those on a grammar are, in fault_kinds.h. But there every subterm has
// been checked before, and here it must be asked about.

namespace rulesmith {
namespace {

/// The operator of an argument in a shape. A number such as `(- 1)` counts as a leaf.
Op shape_operator(const TermStore& terms, TermId term) {
  const bool is_number = terms.sort(term).is_numeric() && terms.is_ground(term);
  const bool is_array_literal = terms.op(term) == Op::ConstArray;
  return is_number || is_array_literal ? Op::Constant : terms.op(term);
}

Culprit culprit_of(const Examiner& examiner, const Trial& failure) {
  const std::unique_ptr<Rewriter> rewriter = examiner.new_rewriter();
  if (!rewriter->traits().can_trace) return {};
  const Claim claim = claim_of(examiner.terms(), failure);
  Assignment assignment{.values = {}, .open_results = failure.point.open_results};
  for (size_t i = 0; i < claim.variables.size(); ++i)
    assignment.values[claim.variables[i]] = failure.point.values[i];
  return find_culprit(examiner.terms(), *rewriter, failure.term, assignment);
}

}  // namespace

bool Symptom::covers(const Symptom& other) const {
  if (culprit != other.culprit) return false;
  return culprit.is_known() || (operands == other.operands && shape.covers(other.shape));
}

std::string Symptom::name() const {
  if (culprit.is_known()) return culprit.name;
  if (info(shape.root.op).parameters().find_first_of("TN") == std::string_view::npos)
    return shape.name();
  // In the order of SortKind.
  constexpr std::array kKinds{"Bool", "Int", "Real", "BitVec", "String", "RegLan", "Array"};
  return fmt::format("{} on {}", shape.name(), kKinds.at(static_cast<size_t>(operands)));
}

Symptom symptom_of(const TermStore& terms, TermId term) {
  Symptom symptom{{terms.head(term)}};
  for (const TermId argument : terms.arguments(term)) {
    symptom.shape.arguments.push_back(shape_operator(terms, argument));
    symptom.operands = terms.sort(argument).kind();
  }
  return symptom;
}

std::vector<LocatedFault> locate_faults(const Examiner& examiner, std::span<const Trial> failures) {
  TermStore& terms = examiner.terms();
  std::vector<TermId> arguments;
  for (const Trial& failure : failures) {
    const Terms given = terms.arguments(failure.term);
    arguments.insert(arguments.end(), given.begin(), given.end());
  }
  std::vector<TermId> parts;
  for_each_subterm(terms, arguments, [&](TermId part) { parts.push_back(part); });
  absl::flat_hash_map<TermId, Trial> trials;
  for (Trial& trial : examiner.examine(parts)) trials.emplace(trial.term, std::move(trial));

  std::vector<LocatedFault> faults;
  for (const Trial& failure : failures) {
    const Trial* innermost = &failure;
    for_each_subterm(terms, terms.arguments(failure.term), [&](TermId part) {
      const Trial& trial = trials.at(part);
      if (innermost == &failure && trial.outcome == Trial::Outcome::Differs) innermost = &trial;
    });

    Symptom symptom = symptom_of(terms, innermost->term);
    for (size_t i = 0; i < symptom.shape.arguments.size(); ++i) {
      const TermId answer = trials.at(terms.argument(innermost->term, i)).answer;
      if (terms.op(answer) != Op::Foreign)
        symptom.shape.arguments[i] = shape_operator(terms, answer);
    }
    symptom.culprit = culprit_of(examiner, *innermost);
    faults.push_back({*innermost, std::move(symptom)});
  }
  return faults;
}

}  // namespace rulesmith
