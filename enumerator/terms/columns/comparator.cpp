#include "enumerator/terms/columns/comparator.h"

#include <bit>

namespace rulesmith {

std::vector<Comparator::Difference> Comparator::compare(TermStore& terms, Terms left,
                                                        Terms right) const {
  constexpr size_t kGroup = 32;
  std::vector<size_t> pairs;
  std::vector<TermId> differ;
  for (size_t i = 0; i < left.size(); ++i) {
    if (left[i] == right[i] || terms.op(right[i]) == Op::Foreign) continue;
    pairs.push_back(i);
    differ.push_back(terms.make(Op::Distinct, {left[i], right[i]}));
  }
  Workspace workspace;
  const auto first_point = [&](TermId formula) {
    return first_true_point(terms, formula, variables_, inputs_, workspace);
  };
  std::vector<Difference> found;
  for (size_t first = 0; first < pairs.size(); first += kGroup) {
    budget_.check();
    const Terms group = Terms(differ).subspan(first, std::min(kGroup, pairs.size() - first));
    if (group.size() > 1 && !first_point(terms.make(Op::Or, group))) continue;
    for (size_t i = 0; i < group.size(); ++i) {
      if (const auto point = first_point(group[i])) found.push_back({pairs[first + i], *point});
    }
  }
  return found;
}

std::optional<size_t> first_true_point(TermStore& terms, TermId formula, Terms variables,
                                       const InputColumns& inputs, Workspace& workspace) {
  const Program program(terms, formula, variables);
  std::vector<const void*> columns(variables.size());
  for (size_t first = 0; first < inputs.point_count(); first += kMaxBlockPoints) {
    for (size_t i = 0; i < columns.size(); ++i) columns[i] = inputs.column(i, first);
    workspace.points = std::min(kMaxBlockPoints, inputs.point_count() - first);
    workspace.seeds = inputs.seeds(first);
    alignas(64) std::array<uint64_t, kMaxBlockPoints / kPointsPerWord> truths{};
    Boxes boxes;
    program.run(columns, truths.data(), workspace, boxes);
    for (size_t word = 0; word < workspace.points / kPointsPerWord; ++word) {
      if (truths[word] != 0)
        return first + word * kPointsPerWord + static_cast<size_t>(std::countr_zero(truths[word]));
    }
  }
  return std::nullopt;
}

}  // namespace rulesmith
