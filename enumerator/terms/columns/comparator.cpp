#include "enumerator/terms/columns/comparator.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>

// Looks for points at which terms differ, by running the formula that says so as a Program.

namespace rulesmith {

std::vector<Comparator::Difference> Comparator::compare(TermStore& terms, Terms left,
                                                        Terms right) const {
  assert(left.size() <= right.size());
  std::vector<size_t> pairs;     // The positions of the pairs that need a test.
  std::vector<TermId> formulas;  // For each of `pairs`, the formula that its two terms differ.
  for (size_t i = 0; i < left.size(); ++i) {
    if (left[i] == right[i] || terms.op(right[i]) == Op::Foreign) continue;
    pairs.push_back(i);
    formulas.push_back(terms.make(Op::Distinct, {left[i], right[i]}));
  }

  Workspace workspace;
  const auto first_point = [&](TermId formula) {
    return first_true_point(Program(terms, formula, variables_), inputs_, workspace);
  };
  constexpr size_t kGroupSize = 32;
  std::vector<Difference> found;
  for (size_t first = 0; first < pairs.size(); first += kGroupSize) {
    budget_.check();
    const Terms group = Terms(formulas).subspan(first, std::min(kGroupSize, pairs.size() - first));
    if (group.size() > 1) {
      const TermId any_differs = terms.make(Op::Or, group);
      if (!first_point(any_differs)) continue;
    }
    for (size_t i = 0; i < group.size(); ++i) {
      const std::optional<size_t> point = first_point(group[i]);
      if (point) found.push_back({pairs[first + i], *point});
    }
  }
  return found;
}

std::optional<size_t> first_true_point(const Program& formula, const InputColumns& inputs,
                                       Workspace& workspace, std::optional<uint64_t> seed) {
  const std::vector<uint64_t> same_seeds(seed ? kMaxBlockPoints : 0, seed.value_or(0));
  std::vector<const void*> columns(inputs.variable_count());
  for (size_t first = 0; first < inputs.point_count(); first += kMaxBlockPoints) {
    for (size_t i = 0; i < columns.size(); ++i) columns[i] = inputs.column(i, first);
    workspace.points = std::min(kMaxBlockPoints, inputs.point_count() - first);
    workspace.seeds = seed ? same_seeds.data() : inputs.seeds(first);

    alignas(64) std::array<uint64_t, kMaxBlockPoints / kPointsPerWord> truths{};
    Boxes boxes;
    formula.run(columns, truths.data(), workspace, boxes);

    for (size_t word = 0; word < workspace.points / kPointsPerWord; ++word) {
      if (truths[word] == 0) continue;
      return first + word * kPointsPerWord + static_cast<size_t>(std::countr_zero(truths[word]));
    }
  }
  return std::nullopt;
}

}  // namespace rulesmith
