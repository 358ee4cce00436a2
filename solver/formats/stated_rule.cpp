#include "solver/formats/stated_rule.h"

#include <utility>

#include "solver/formats/semantics/lowering.h"
#include "solver/formats/semantics/typing.h"

namespace rulesmith {

RuleCase unsupported_case(std::string cause, std::string choice) {
  return {.rule = {.name = "", .unsupported = std::move(cause)}, .choice = std::move(choice)};
}

StatedRule stated_rule_of(RewriteRule rule, std::shared_ptr<const Semantics> semantics) {
  StatedRule stated{.name = rule.name, .file = rule.file, .line = rule.line};
  RuleCase& only = stated.cases.emplace_back();
  if (has_call(rule.lhs) || has_call(rule.rhs) || (rule.condition && has_call(*rule.condition))) {
    for (const Parameter& parameter : rule.parameters)
      only.types.push_back({.sort = parameter.sort, .is_constant = parameter.is_constant});
    only.type = {.sort = sort_of(*semantics, rule.parameters, rule.lhs)};
    if (rule.lhs.applies(Op::Call))
      only.type.name = semantics->operation(rule.lhs.parameter).result_type.value_or(Type()).name;
    stated.semantics = std::move(semantics);
  }
  only.rule = std::move(rule);
  return stated;
}

}  // namespace rulesmith
