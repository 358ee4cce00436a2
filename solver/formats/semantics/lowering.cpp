#include "solver/formats/semantics/lowering.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <stdexcept>

#include <fmt/core.h>

#include "solver/syntax/sexpr.h"
#include "solver/term/sort_rules.h"

// An operator is strict: its result is undefined if an operand is, unless its definition asks
// whether that operand is defined. A trap in an operand is always a trap of the whole.

namespace rulesmith {
namespace {

constexpr const char* kTooLarge = "a term that is too large once its operators are unfolded";

/// Whether `formula` is there, and has the parameter `number`.
bool mentions(const std::optional<Pattern>& formula, size_t number) {
  bool found = false;
  if (!formula) return found;
  formula->for_each([&](const Pattern& part) {
    found |= part.is(Pattern::Kind::Parameter) && part.parameter == number;
  });
  return found;
}

/// Makes `formula` the conjunction of itself and `other`.
void conjoin(Pattern& formula, const Pattern& other) {
  if (!conjuncts_in(other).empty()) formula = conjunction(std::array{formula, other});
}

}  // namespace

Pattern conjunction(std::span<const Pattern> formulas) {
  std::vector<Pattern> operands;
  for (const Pattern& formula : formulas) {
    for (const Pattern& conjunct : conjuncts_in(formula)) {
      if (std::ranges::count(operands, conjunct) == 0) operands.push_back(conjunct);
    }
  }
  if (operands.empty()) return Pattern::constant(true);
  // An `and` of one operand may be that of a list.
  const bool stands_alone = operands.size() == 1 && !operands[0].is(Pattern::Kind::Parameter);
  return stands_alone ? std::move(operands[0]) : Pattern::apply(Op::And, std::move(operands));
}

std::span<const Pattern> conjuncts_in(const Pattern& formula) {
  if (formula.applies(Op::And)) return formula.children;
  if (formula == Pattern::constant(true)) return {};
  return {&formula, 1};
}

Pattern substituted(const Pattern& body, std::span<const Pattern> arguments) {
  if (body.is(Pattern::Kind::Parameter)) return arguments[body.parameter];
  Pattern result = body.root();
  result.children.reserve(body.children.size());
  for (const Pattern& child : body.children)
    result.children.push_back(substituted(child, arguments));
  return result;
}

bool has_call(const Pattern& pattern) {
  return pattern.applies(Op::Call) || std::ranges::any_of(pattern.children, has_call);
}

Pattern in_binary_form(const Pattern& pattern) {
  Pattern result = pattern.root();
  const bool may_nest =
      pattern.is(Pattern::Kind::Application) && info(pattern.op).arity == Arity::LeftAssoc;
  for (const Pattern& child : pattern.children) {
    if (may_nest && result.children.size() == 2)
      result = Pattern::apply(pattern.op, {std::move(result)});
    result.children.push_back(in_binary_form(child));
  }
  return result;
}

Meaning Lowering::lower(const Pattern& pattern) {
  nodes_ = 0;
  return lower(pattern, {}, 0);
}

/// Inside a definition, `scope` has the meanings of its parameters. `depth` is that of the result.
Meaning Lowering::lower(const Pattern& pattern, std::span<const Meaning> scope, size_t depth) {
  if (pattern.is(Pattern::Kind::Parameter) && !scope.empty()) {
    count_nodes(scope[pattern.parameter].value, depth);
    return scope[pattern.parameter];
  }
  if (depth > Pattern::kMaxDepth) throw Unsupported(kTooLarge);

  std::vector<Meaning> operands;
  operands.reserve(pattern.children.size());
  for (const Pattern& child : pattern.children) operands.push_back(lower(child, scope, depth + 1));
  if (pattern.applies(Op::Call) && scope.empty()) require_types(pattern, operands);
  if (pattern.applies(Op::Call)) return lower_call(pattern.parameter, operands, depth + 1);

  Meaning result{pattern.root()};
  count_nodes(result.value, depth);
  for (Meaning& operand : operands) {
    result.value.children.push_back(std::move(operand.value));
    // The width of a term is known without its value.
    if (pattern.is(Pattern::Kind::Width)) continue;
    conjoin(result.is_defined, operand.is_defined);
    conjoin(result.is_safe, operand.is_safe);
  }

  // On a left side, `(@bv c w)` would make the rule's parameter c stand only for the values that
  // fit.
  std::vector<Pattern>& children = result.value.children;
  if (!scope.empty() && pattern.is(Pattern::Kind::Bits) && children[0].is(Pattern::Kind::Parameter))
    result.value = Pattern::apply(Op::IntToBv, {children[1], children[0]});
  return result;
}

Meaning Lowering::lower_call(uint32_t number, std::span<const Meaning> operands, size_t depth) {
  const Operation& operation = semantics_.operation(number);
  assert(operands.size() == operation.arity());
  std::vector<Meaning> scope;
  scope.reserve(operation.parameters.size());
  for (const Meaning& operand : operands) scope.push_back({operand.value});
  const size_t first = arbitrary_values_of(number, operands);
  for (size_t i = 0; i < operation.arbitrary_count(); ++i)
    scope.push_back({Pattern::of_parameter(first + i)});
  for (const Meaning& operand : operands) scope.push_back({operand.is_defined});

  Meaning result = lower(operation.value, scope, depth);
  for (size_t i = 0; i < operands.size(); ++i) {
    if (!mentions(operation.defined_when, operation.definedness_of(i)))
      conjoin(result.is_defined, operands[i].is_defined);
    conjoin(result.is_safe, operands[i].is_safe);
  }
  if (operation.defined_when)
    conjoin(result.is_defined, lower(*operation.defined_when, scope, depth).value);
  if (operation.traps_when) {
    const Pattern traps = lower(*operation.traps_when, scope, depth).value;
    conjoin(result.is_safe, Pattern::apply(Op::Not, {traps}));
  }
  return result;
}

Pattern Lowering::membership(const Type& type, const Pattern& value) {
  const TypeDefinition* definition = semantics_.find_type(type.name);
  if (definition == nullptr || !definition->such_that) return Pattern::constant(true);
  const Meaning member{value};
  return lower(*definition->such_that, {&member, 1}, 0).value;
}

/// An operand of a rule's call is undefined unless it belongs to its parameter's type. The result
/// of an operator that names its type is trusted to fit.
void Lowering::require_types(const Pattern& call, std::span<Meaning> operands) {
  for (size_t i = 0; i < operands.size(); ++i) {
    const Type& type = semantics_.operation(call.parameter).operand_types[i];
    const Pattern& operand = call.children[i];
    const bool is_trusted =
        operand.applies(Op::Call) &&
        !semantics_.operation(operand.parameter).result_type.value_or(Type()).name.empty();
    if (!type.name.empty() && !is_trusted)
      conjoin(operands[i].is_defined, membership(type, operands[i].value));
  }
}

/// The first of the parameters that stand for the arbitrary values of this call.
size_t Lowering::arbitrary_values_of(uint32_t number, std::span<const Meaning> operands) {
  const Operation& operation = semantics_.operation(number);
  const size_t first = parameters_.size();
  if (operation.arbitrary_count() == 0) return first;

  Pattern call = Pattern::call(number, {});
  for (const Meaning& operand : operands) call.children.push_back(operand.value);
  const auto known = std::ranges::find(arbitrary_, call, &ArbitraryValues::call);
  if (known != arbitrary_.end()) return known->first;

  for (size_t i = 0; i < operation.arbitrary_count(); ++i) {
    Parameter value = operation.parameters[operation.arity() + i];
    const bool has_plain_name = std::ranges::all_of(operation.name, is_symbol_character);
    value.name = fmt::format("{}!{}!{}", has_plain_name ? operation.name : "any", value.name,
                             parameters_.size());
    if (value.name.starts_with('.') || value.name.starts_with('@')) value.name.erase(0, 1);
    parameters_.push_back(std::move(value));
  }
  for (size_t i = 0; i < operation.arbitrary_count(); ++i)
    conjoin(arbitrary_domain_,
            membership(operation.arbitrary_types[i], Pattern::of_parameter(first + i)));
  arbitrary_.push_back({std::move(call), first});
  return first;
}

/// Counts a copy of `pattern` that is put at `depth`. An operand is copied at each use.
void Lowering::count_nodes(const Pattern& pattern, size_t depth) {
  ++nodes_;
  if (nodes_ > most_nodes_ || depth > Pattern::kMaxDepth) throw Unsupported(kTooLarge);
  for (const Pattern& child : pattern.children) count_nodes(child, depth + 1);
}

TermBuilder::TermBuilder(std::span<const Parameter> parameters) {
  for (const Parameter& parameter : parameters) {
    TermId variable = kNoTerm;
    if (parameter.sort.is_exact() && !parameter.is_list) {
      variable = parameter.is_constant
                     ? terms_.symbolic_constant(parameter.name, parameter.sort.sort)
                     : terms_.variable(parameter.name, parameter.sort.sort);
    }
    variables_.push_back(variable);
    bindings_.push_back(variable == kNoTerm ? Binding() : Binding::to(variable));
  }
}

TermId TermBuilder::build(const Pattern& pattern) {
  const auto make = [&](Operator head, Terms arguments) {
    return make_folded(terms_, head, arguments);
  };
  return build(pattern, make);
}

TermId TermBuilder::build_as_written(const Pattern& pattern) {
  return build(pattern, terms_.maker());
}

TermId TermBuilder::build(const Pattern& pattern, MakeTerm make) {
  pattern.for_each([&](const Pattern& part) {
    assert(!part.applies(Op::Call));
    if (part.is(Pattern::Kind::Parameter) && !bindings_[part.parameter].is_bound)
      throw SortError("a parameter has more than one sort");
  });
  return instantiate(terms_, pattern, bindings_, make);
}

Pattern TermBuilder::pattern_of(TermId term) const {
  try {
    return pattern_of_term(terms_, term, variables_);
  } catch (const std::length_error&) {
    throw Unsupported(kTooLarge);
  }
}

void TermBuilder::assign(size_t parameter, const Value& value) {
  bindings_[parameter] = Binding::to(terms_.constant(value));
}

TermId fold_connective(TermStore& terms, Op op, Terms arguments) {
  assert(op == Op::And || op == Op::Or);
  const TermId neutral = terms.constant(op == Op::And);
  const TermId absorbing = terms.constant(op != Op::And);
  TermList kept;
  for (const TermId argument : arguments) {
    if (argument == absorbing) return absorbing;
    if (argument != neutral && std::ranges::count(kept, argument) == 0) kept.push_back(argument);
  }
  if (kept.empty()) return neutral;
  return kept.size() == 1 ? kept.front() : terms.make(op, kept);
}

TermId make_folded(TermStore& terms, Operator head, Terms arguments) {
  const TermId made = terms.make(head, arguments);
  if (head.op == Op::And || head.op == Op::Or) return fold_connective(terms, head.op, arguments);
  if (head.op == Op::Equal && arguments.size() == 2 && arguments[0] == arguments[1])
    return terms.constant(true);
  if (head.op == Op::Implies && arguments.back() == terms.constant(true)) return arguments.back();
  if (head.op == Op::Ite && terms.is_constant(arguments[0]))
    return arguments[terms.value(arguments[0]).boolean() ? 1 : 2];

  const Sort sort = terms.sort(made);
  const auto is_constant = [&](TermId argument) { return terms.is_constant(argument); };
  if (!sort.has_literals() || !std::ranges::all_of(arguments, is_constant)) return made;
  const std::optional<Value> value = value_if_fixed(terms, made);
  return value ? terms.constant(*value) : made;
}

std::optional<Value> fixed_value(const Semantics& semantics, std::span<const Parameter> parameters,
                                 const Pattern& pattern) {
  if (pattern.is(Pattern::Kind::Constant)) return pattern.value;
  if (pattern.is(Pattern::Kind::Parameter)) return std::nullopt;
  Lowering lowering(semantics, {parameters.begin(), parameters.end()});
  const Meaning meaning = lowering.lower(pattern);
  try {
    TermBuilder builder(lowering.parameters());
    const TermId value = builder.build(meaning.value);
    const TermId has_value =
        builder.build(conjunction(std::array{meaning.is_defined, meaning.is_safe}));
    TermStore& terms = builder.terms();
    if (has_value != terms.constant(true) || !terms.is_constant(value)) return std::nullopt;
    return terms.value(value);
  } catch (const SortError&) {
    return std::nullopt;
  }
}

}  // namespace rulesmith
