#include "enumerator/improve/shapes.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "enumerator/improve/costs.h"
#include "solver/eval/instantiate.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith::improve {
namespace {

/// For a comparison such as `>=`, the one that says the same with its operands swapped.
std::optional<Op> mirror_of(Op op) {
  constexpr auto kMirrors = std::to_array<std::pair<Op, Op>>({{Op::Ge, Op::Le},
                                                              {Op::Gt, Op::Lt},
                                                              {Op::BvUge, Op::BvUle},
                                                              {Op::BvUgt, Op::BvUlt},
                                                              {Op::BvSge, Op::BvSle},
                                                              {Op::BvSgt, Op::BvSlt}});
  const auto* const found = std::ranges::find(kMirrors, op, &std::pair<Op, Op>::first);
  return found == kMirrors.end() ? std::nullopt : std::optional(found->second);
}

/// Hashes terms with each variable replaced by its position in `variables`.
struct ShapeHasher {
  const TermStore& terms;
  Ignoring ignored;
  std::vector<TermId> variables;

  uint64_t hash(Terms parts) const {
    uint64_t result = 0;
    for (const TermId part : parts) result = mix(result, hash(part));
    return result;
  }

  uint64_t hash(TermId term) const {
    absl::InlinedVector<uint64_t, 4> operands;
    for (const TermId operand : terms.arguments(term)) operands.push_back(hash(operand));
    if (may_reorder(term)) std::ranges::sort(operands);
    uint64_t result = hash_root(term);
    const std::optional<Op> mirror = mirror_of(terms.op(term));
    if (mirror && ignored == Ignoring::SortsAndLiterals) {
      std::ranges::reverse(operands);
      result = mix(static_cast<uint64_t>(*mirror), 0);
    }
    for (const uint64_t operand : operands) result = mix(result, operand);
    return result;
  }

  uint64_t hash_root(TermId term) const {
    const Operator head = terms.head(term);
    const bool is_exact = ignored != Ignoring::SortsAndLiterals;
    const uint64_t kind =
        mix(static_cast<uint64_t>(head.op), is_exact ? terms.sort(term).code() : 0);
    if (head.op == Op::Variable) {
      const auto position = std::ranges::find(variables, term) - variables.begin();
      return mix(mix(kind, position), terms.is_symbolic_constant(term) ? 1 : 0);
    }
    if (head.op == Op::Constant) return is_exact ? mix(kind, terms.value(term).hash()) : kind;
    return is_exact || head.op == Op::Call ? mix(kind, head.hash()) : kind;
  }

  bool may_reorder(TermId term) const {
    if (ignored == Ignoring::Names) return false;
    const Op op = ignored == Ignoring::Order ? terms.op(term) : operator_of(terms, term);
    return info(op).is(kCommutative);
  }
};

}  // namespace

double demands_of(const TermStore& terms, TermId lhs, TermId condition) {
  constexpr double kSymbolicConstant = 0.25;
  constexpr double kConditionOnConstants = 0.5;
  // A rewriter needs an analysis to show such a condition, and it seldom succeeds.
  constexpr double kConditionOnVariables = 3;

  double demands = 0;
  absl::flat_hash_set<TermId> used;
  for_each_subterm(terms, lhs, [&](TermId part) {
    demands += static_cast<double>(applications_in_root(terms, part));
    if (terms.is_symbolic_constant(part)) demands += kSymbolicConstant;
    for (const TermId operand : terms.arguments(part)) {
      const bool is_repeated = !used.insert(operand).second;
      if (is_repeated || terms.is_constant(operand)) demands += 1;
    }
  });
  if (condition == kNoTerm) return demands;
  const bool is_on_variables = constness_of(terms, condition) == Constness::Variable;
  return demands + (is_on_variables ? kConditionOnVariables : kConditionOnConstants);
}

uint64_t shape_of(const TermStore& terms, Terms parts, Ignoring ignored) {
  constexpr size_t kMostVariablesToPermute = 5;
  ShapeHasher hasher{terms, ignored, variables_of(terms, parts)};
  uint64_t least = hasher.hash(parts);
  if (ignored == Ignoring::Names || hasher.variables.size() > kMostVariablesToPermute) return least;

  // Reordering operands changes which variable comes first, so every numbering is tried.
  std::ranges::sort(hasher.variables);
  do {
    least = std::min(least, hasher.hash(parts));
  } while (std::ranges::next_permutation(hasher.variables).found);
  return least;
}

Op operator_of(const TermStore& terms, TermId term) {
  if (terms.op(term) != Op::Call) return terms.op(term);
  const Function& function = terms.function(terms.head(term));
  const TermId body = function.inlined_body;
  const bool is_one_operator = body != kNoTerm && !function.parameters.empty() &&
                               std::ranges::equal(terms.arguments(body), function.parameters);
  return is_one_operator ? terms.op(body) : Op::Call;
}

bool has_only_variables_of(const TermStore& terms, TermId term, TermId other) {
  return variables_of(terms, TermList{other, term}).size() ==
         variables_of(terms, {&other, 1}).size();
}

bool has_symbolic_constant(const TermStore& terms, TermId term) {
  return std::ranges::any_of(variables_of(terms, {&term, 1}),
                             [&](TermId variable) { return terms.is_symbolic_constant(variable); });
}

bool has_call(const TermStore& terms, Terms roots) {
  bool is_found = false;
  for_each_subterm(terms, roots, [&](TermId part) { is_found |= terms.op(part) == Op::Call; });
  return is_found;
}

}  // namespace rulesmith::improve
