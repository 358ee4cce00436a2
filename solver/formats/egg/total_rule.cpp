#include "solver/formats/egg/total_rule.h"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <vector>

#include "solver/formats/semantics/lowering.h"
#include "solver/term/sort_rules.h"

namespace rulesmith {

std::optional<Op> operator_meant_by(const Operation& operation) {
  const Pattern& value = operation.value;
  const bool is_partial =
      (operation.defined_when && !value.applies(Op::Ite)) || operation.traps_when;
  if (is_partial || !value.is(Pattern::Kind::Application) || value.applies(Op::Call) ||
      value.children.size() != operation.arity())
    return std::nullopt;
  for (size_t i = 0; i < operation.arity(); ++i) {
    if (value.children[i] != Pattern::of_parameter(i)) return std::nullopt;
  }
  return value.op;
}

std::optional<RuleCase> as_total_rule(const Semantics& semantics, const RuleCase& given) {
  const RewriteRule& rule = given.rule;
  Lowering lowering(semantics, rule.parameters);
  const std::array meanings{lowering.lower(rule.lhs), lowering.lower(rule.rhs),
                            lowering.lower(rule.condition.value_or(Pattern::constant(true)))};
  const auto has_domain = [&](const Type& type) {
    const TypeDefinition* definition = semantics.find_type(type.name);
    return definition != nullptr && (definition->such_that || definition->observed);
  };
  if (!given.unknowns.empty() || lowering.parameters().size() > rule.parameters.size() ||
      has_domain(given.type) || std::ranges::any_of(given.types, has_domain))
    return std::nullopt;

  try {
    TermBuilder builder(rule.parameters);
    TermStore& terms = builder.terms();
    const TermId truth = terms.constant(true);
    for (const Meaning& meaning : meanings) {
      if (builder.build(meaning.is_defined) != truth || builder.build(meaning.is_safe) != truth)
        return std::nullopt;
    }

    // Nothing is folded in the sides, so that a rewriter matches them as they are written.
    const TermId lhs = builder.build_as_written(meanings[0].value);
    const TermId rhs = builder.build_as_written(meanings[1].value);
    const TermId condition = has_call(rule.condition.value_or(Pattern()))
                                 ? builder.build(meanings[2].value)
                                 : builder.build_as_written(meanings[2].value);
    RuleCase total{
        .rule = rule_of_terms(terms, "", lhs, rhs, condition == truth ? kNoTerm : condition),
        .type = given.type};
    total.rule.is_equation = rule.is_equation;
    for (const Parameter& parameter : total.rule.parameters)
      total.types.push_back({.sort = parameter.sort, .is_constant = parameter.is_constant});
    return total;
  } catch (const SortError& error) {
    throw Unsupported(std::string("an ill-sorted term: ") + error.what());
  } catch (const std::length_error&) {
    throw Unsupported("a term that is too large");
  }
}

}  // namespace rulesmith
