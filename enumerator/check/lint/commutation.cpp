#include "enumerator/check/lint/commutation.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "enumerator/check/lint/examples.h"
#include "enumerator/check/rule_check.h"
#include "solver/formats/semantics/lowered_case.h"
#include "solver/formats/semantics/typing.h"

namespace rulesmith::lint {
namespace {

bool has_unknown(const Pattern& term) {
  return term.is(Pattern::Kind::Parameter) || std::ranges::any_of(term.children, has_unknown);
}

class CommutationSearch {
 public:
  CommutationSearch(const RuleTable& table, Example example, const Budget& budget)
      : table_(table), example_(std::move(example)), budget_(budget) {}

  std::optional<std::string> run() { return search(example_.term); }

 private:
  /// `node` is a part of the example, which is changed and put back.
  std::optional<std::string> search(Pattern& node) {
    const auto pair = table_.commutes(node) ? std::nullopt : table_.last_like_operands(node);
    if (pair && may_come_in_either_order(node.children[pair->first], node.children[pair->second])) {
      std::swap(node.children[pair->first], node.children[pair->second]);
      if (!is_touched(example_.term) && is_commutative(node, *pair))
        return spell_example(table_, example_.term, example_.unknowns);
      std::swap(node.children[pair->first], node.children[pair->second]);
    }
    for (Pattern& child : node.children) {
      if (std::optional<std::string> missed = search(child)) return missed;
    }
    return std::nullopt;
  }

  bool may_come_in_either_order(const Pattern& first, const Pattern& second) const {
    const bool are_alike =
        first.kind == second.kind && first.op == second.op &&
        (first.is(Pattern::Kind::Parameter) || first.parameter == second.parameter);
    return has_unknown(first) && has_unknown(second) &&
           (are_alike || !table_.format().sorts_operands);
  }

  bool is_touched(const Pattern& term) const {
    return table_.may_apply(term, example_.unknowns) ||
           std::ranges::any_of(term.children,
                               [&](const Pattern& child) { return is_touched(child); });
  }

  /// Tests the operator of `node` with variables for the two operands.
  bool is_commutative(const Pattern& node, std::pair<size_t, size_t> pair) const {
    if (!node.applies(Op::Call)) return info(node.op).is(kCommutative);
    RuleCase swap{{.name = "", .parameters = example_.unknowns, .lhs = node}};
    for (const size_t position : {pair.first, pair.second}) {
      swap.rule.lhs.children[position] = Pattern::of_parameter(swap.rule.parameters.size());
      swap.rule.parameters.push_back(
          {"operand", sort_of(table_.semantics(), example_.unknowns, node.children[position])});
    }
    swap.rule.rhs = swap.rule.lhs;
    std::swap(swap.rule.rhs.children[pair.first], swap.rule.rhs.children[pair.second]);

    const LoweredCase lowered(table_.semantics(), swap);
    const auto holds = [&](const RewriteRule& rule) {
      const RuleVerdict verdict = check_rule(rule, {.steps = 0, .points = 256}, budget_).verdict;
      return verdict == RuleVerdict::Proved || verdict == RuleVerdict::Tested;
    };
    const std::optional<RewriteRule> definedness = lowered.definedness();
    return holds(lowered.equality()) && (!definedness || holds(*definedness));
  }

  const RuleTable& table_;
  Example example_;
  const Budget& budget_;
};

}  // namespace

std::optional<std::string> missed_commutation(const RuleTable& table, const Entry& entry,
                                              uint64_t seed, const Budget& budget) {
  // A list stands for operands on either side.
  if (std::ranges::any_of(entry.rule().parameters, &Parameter::is_list)) return std::nullopt;
  std::optional<Example> example = ExampleSource(table, entry, seed).draw();
  if (!example) return std::nullopt;
  return CommutationSearch(table, std::move(*example), budget).run();
}

}  // namespace rulesmith::lint
