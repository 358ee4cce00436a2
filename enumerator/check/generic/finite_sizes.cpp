#include "enumerator/check/generic/finite_sizes.h"

#include <algorithm>

#include "enumerator/prove/solvers/own_solver.h"

// Enumerates the models of the requirements that speak of sizes, with a clause to block each. To
// leave out the other requirements can only add models.

namespace rulesmith {

std::optional<std::vector<SizeValues>> list_all_sizes(TermStore& terms, const GenericClaim& generic,
                                                      ProofBudget& budget) {
  constexpr size_t kMostInstances = 256;
  constexpr int64_t kLargestSize = 1 << 16;
  constexpr uint64_t kMostSteps = 1'000'000;
  const uint64_t limit = budget.limit_after(kMostSteps);
  ext::ExtRewriter builder(terms, Groups(), {.pattern_rules = false});
  const auto on_some_size = [&](const auto& test) {
    TermList tests;
    for (const TermId size : generic.sizes) {
      if (size != kNoTerm) tests.push_back(test(Expression(builder, size)));
    }
    return builder.join(Op::Or, Sort::boolean(), tests);
  };

  Solver solver(terms, {.normaliser = {.pattern_rules = false}});
  for (const GenericClaim::Requirement& requirement : generic.requirements) {
    if (is_plain_arithmetic(terms, requirement.formula)) solver.add(requirement.formula);
  }

  // Most rules have sizes without a bound, which one check shows.
  solver.push();
  solver.add(
      on_some_size([](Expression size) { return size > kLargestSize || size < -kLargestSize; }));
  if (check_within(solver, budget, limit) != Answer::Unsat) return std::nullopt;
  solver.pop();

  std::vector<SizeValues> all;
  while (all.size() <= kMostInstances) {
    const Answer answer = check_within(solver, budget, limit);
    if (answer == Answer::Unknown) break;
    if (answer == Answer::Unsat) {
      std::ranges::sort(all);
      return all;
    }

    Model& model = solver.model();
    SizeValues& values = all.emplace_back();
    for (const TermId size : generic.sizes)
      values.push_back(size == kNoTerm ? 0 : model.value(size).integer());
    solver.add(on_some_size([&](Expression size) { return !size.is(model.value(size).number()); }));
  }
  return std::nullopt;
}

}  // namespace rulesmith
