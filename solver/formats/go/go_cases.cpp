#include "solver/formats/go/go_cases.h"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <string_view>
#include <utility>

#include <fmt/core.h>
#include <fmt/format.h>

#include "solver/formats/go/go_code.h"
#include "solver/formats/go/go_definitions.h"
#include "solver/formats/go/go_scope.h"

// The left side is typed from the root down. Where an operator has several definitions that fit,
// each gives a case. The right side then follows from the types of its variables.

namespace rulesmith::go {
namespace {

const Type kOpenType{.sort = {GradualSort::Family::Any}};

/// How well a case fits its rule. Only the cases of the best fit that there is are kept.
enum class Fit : uint8_t { GuardIsFalse, WithConversions, Exact };

/// Builds the case for one sequence of choices. Throws IllTyped and Unsupported.
class CaseReader {
 public:
  CaseReader(const Semantics& semantics, const Rule& rule, Choices& choices)
      : rule_(rule), scope_(semantics, choices), code_(scope_) {}

  RuleCase read(const std::string& label) {
    Typed lhs = match(rule_.lhs, kOpenType);
    if (!scope_.binds("v")) scope_.values["v"] = &scope_.matched.front();
    if (rule_.guard) may_apply_ &= code_.require(*rule_.guard);
    doubt_size_of_result();
    rule_.rhs.for_each([&](const Node& node) {
      if (node.kind == Node::Kind::Operation && !node.name.empty())
        named_results_[node.name] = &node;
    });
    Typed rhs =
        build(rule_.rhs, scope_.is_register(lhs.type) ? Type{.sort = lhs.type.sort} : lhs.type);

    // Of a register, only as much counts as its Go type has.
    const std::optional<uint32_t> size = scope_.matched.front().size;
    if (size && 8 * *size < scope_.kept_bits(lhs.type)) {
      lhs = convert(std::move(lhs), scope_.integer_type(8 * *size));
      rhs = convert(std::move(rhs), lhs.type);
    }
    if (!label.empty()) scope_.chosen.insert(scope_.chosen.begin(), label);
    return scope_.builder.finish(lhs, rhs, fmt::format("{}", fmt::join(scope_.chosen, ", ")));
  }

  Fit fit() const {
    if (!may_apply_) return Fit::GuardIsFalse;
    return has_conversion_ && !scope_.has_machine() ? Fit::WithConversions : Fit::Exact;
  }

 private:
  Typed convert(Typed value, const Type& wanted) {
    has_conversion_ |= !wanted.accepts(value.type);
    std::optional<Typed> result = scope_.converted(std::move(value), wanted);
    if (!result) throw IllTyped();
    return std::move(*result);
  }

  bool can_convert(const Type& given, const Type& wanted) const {
    return scope_.converted({{}, given}, wanted).has_value();
  }

  /// Whether the left side may have a value of the type `given` where one of `wanted` belongs. No
  /// well-typed program has a narrower integer there, unless the operator takes a register.
  bool can_match(const Type& given, const Type& wanted) const {
    if (wanted.accepts(given)) return true;
    if (!can_convert(given, wanted)) return false;
    if (wanted.name.empty() || scope_.kept_bits(wanted) == 0) return true;
    return scope_.is_register(given) && scope_.kept_bits(given) >= scope_.kept_bits(wanted);
  }

  Typed apply(const Node& node, const Signature& signature, std::span<const Typed> operands) {
    constexpr size_t kMostNodes = 20'000;
    for (const Typed& operand : operands)
      operand.pattern.for_each([&](const Pattern&) { ++nodes_; });
    if (nodes_ > kMostNodes) throw Unsupported("a rule that is too large");
    std::optional<Typed> call = scope_.builder.try_apply(node.op, operands, signature.result());
    if (!call) throw IllTyped();
    return std::move(*call);
  }

  /// Whether the guard has `name`, other than to count its uses or to ask for its place.
  bool is_inspected(std::string_view name) const {
    if (!rule_.guard || name.empty()) return false;
    const std::span<const Token> tokens = rule_.guard->tokens;
    for (size_t i = 0; i < tokens.size(); ++i) {
      if (tokens[i].text != name) continue;
      const Place field =
          i + 2 < tokens.size() && tokens[i + 1].text == "." ? tokens[i + 2].text : "";
      if (field != "Uses" && field != "Block" && field != "Op") return true;
    }
    return false;
  }

  /// A guard may ask for the size of one of several operands, and mean that of the result. Only
  /// the compiler's other rules can make that so. Hence a counterexample is then no alarm.
  void doubt_size_of_result() {
    const Matched& root = scope_.matched.front();
    if (root.size || !scope_.is_register(root.term.type) || rule_.lhs.operands.size() < 2) return;
    const auto is_narrower = [&](const Node& operand) {
      const Matched* value = scope_.find_value(operand.name);
      return value != nullptr && value->size && 8 * *value->size < scope_.kept_bits(root.term.type);
    };
    if (std::ranges::none_of(rule_.lhs.operands, is_narrower)) return;
    scope_.builder.require(
        scope_.builder.unknown("the result is wider", scope_.semantics().type("bool"),
                               "the size of an operand in place of that of the result"));
  }

  // The left side.

  Typed match(const Node& node, const Type& wanted) {
    const Typed value = node.kind == Node::Kind::Variable ? match_variable(node.name, wanted)
                                                          : match_operation(node, wanted);
    if (!can_match(value.type, wanted)) throw IllTyped();
    return convert(value, wanted);
  }

  Typed match_variable(std::string_view name, const Type& wanted) {
    constexpr std::array<uint32_t, 4> kWidths{8, 16, 32, 64};
    if (const Matched* earlier = scope_.find_value(name)) return earlier->term;
    if (scope_.binds(name)) throw IllTyped();
    Type type = wanted;
    if (!type.sort.is_exact()) {
      type = scope_.integer_type(kWidths[scope_.choices.choose(kWidths.size())]);
      scope_.chosen.push_back(fmt::format("{} of type {}", name, type.name));
    }
    scope_.matched.push_back({scope_.builder.new_variable(name, type), name});
    if (name != "_") scope_.values[name] = &scope_.matched.back();
    return scope_.matched.back().term;
  }

  Signature choose_signature(const Node& node, const Type& wanted) {
    const Shape shape{
        .operands = node.has_ellipsis ? std::nullopt : std::optional(node.operands.size()),
        .has_aux_int = node.aux_int.has_value(),
        .has_aux = node.aux.has_value(),
        .asks_aux_int = is_inspected(&node == &rule_.lhs ? "v" : node.name),
        .asks_type = node.type && is_inspected(node.type->name())};
    std::vector<Signature> signatures = signatures_of(scope_.semantics(), node.op, shape);
    std::erase_if(signatures,
                  [&](const Signature& each) { return !can_match(each.result(), wanted); });
    std::ranges::reverse(signatures);
    const Signature signature = signatures[scope_.choices.choose(signatures.size())];
    if (signatures.size() > 1) {
      std::vector<std::string> types;
      types.reserve(signature.operation->arity());
      for (const Type& type : signature.operation->operand_types) types.push_back(type.text());
      scope_.chosen.push_back(
          fmt::format("{}({}) {}", node.op, fmt::join(types, ", "), signature.result().text()));
    }
    return signature;
  }

  Typed match_operation(const Node& node, const Type& wanted) {
    const Signature signature = choose_signature(node, wanted);
    Matched& value = scope_.matched.emplace_back(Matched{{{}, signature.result()}, node.op});
    if (node.type) match_type(*node.type, value);

    std::vector<Typed> operands(signature.operation->arity());
    if (signature.type) operands[*signature.type] = scope_.go_type_of(value);
    if (const std::optional<size_t> at = signature.aux_int)
      value.aux_int = operands[*at] = match_aux(node.aux_int, "AuxInt", signature.parameter(*at));
    if (const std::optional<size_t> at = signature.aux)
      value.aux = operands[*at] = match_aux(node.aux, "Aux", signature.parameter(*at));
    for (size_t i = 0; signature.first_operand + i < operands.size(); ++i) {
      Typed& operand = operands[signature.first_operand + i];
      if (node.has_ellipsis) {
        operand = scope_.builder.new_variable(fmt::format("arg{}", i), signature.operand(i));
        passed_on_.push_back(operand);
      } else {
        operand = match(node.operands[i], signature.operand(i));
      }
    }

    value.term = apply(node, signature, operands);
    if (const Matched* earlier = scope_.find_value(node.name))
      scope_.builder.require_equal(earlier->term, convert(value.term, earlier->term.type));
    if (!node.name.empty() && node.name != "_") scope_.values[node.name] = &value;
    return value.term;
  }

  /// Of a Go type, only the size bears on what a value is.
  void match_type(const Code& code, Matched& value) {
    const std::string_view name = code.name();
    if (!name.empty() && !scope_.binds(name)) {
      scope_.types[name] = &value;
      return;
    }
    if (scope_.kept_bits(value.term.type) == 0) return;
    const auto size_of = [&](const Typed& type) { return scope_.builder.apply(".Size", {type}); };
    const Typed same = scope_.builder.apply(
        "==", {size_of(scope_.go_type_of(value)),
               size_of(code_.evaluate(code, scope_.semantics().type("Type")))});
    const std::optional<Value> holds = scope_.builder.value_of(same);
    if (holds == Value(false)) throw IllTyped();
    if (!holds) scope_.builder.require(same);
  }

  /// An aux value that the rule leaves out is arbitrary, and is then shown by the name of its
  /// `field`.
  Typed match_aux(const std::optional<Code>& code, std::string_view field, Type type) {
    type.is_constant = true;
    if (!type.sort.is_exact()) type = scope_.semantics().type("int64");
    const std::string_view name = code ? code->name() : "_";
    if (name == "_") return scope_.builder.new_variable(field, type);

    const bool is_predeclared = name == "nil" || name == "true" || name == "false";
    if (!name.empty() && !is_predeclared && !scope_.binds(name)) {
      Typed variable = scope_.builder.new_variable(name, type);
      scope_.constants[name] = as_rule_sees(variable);
      return variable;
    }
    if (!is_widened(type)) return evaluate_as(*code, type);
    if (std::optional<Typed> literal = as_literal(*code, type)) return std::move(*literal);
    Typed variable = scope_.builder.new_variable(field, type);
    scope_.builder.require_equal(as_rule_sees(variable),
                                 evaluate_as(*code, scope_.semantics().type("int64")));
    return variable;
  }

  // Aux values.

  /// Whether the rule has an int64 where the operator has an AuxInt of `type`.
  bool is_widened(const Type& type) const {
    return rule_.has_untyped_aux && type.name != "int64" &&
           (type.name == "bool" || type.name.starts_with("int"));
  }

  /// Nothing unless `code` is a constant that an AuxInt of `type` can hold.
  std::optional<Typed> as_literal(const Code& code, const Type& type) const {
    const std::optional<Integer> number =
        code.expression ? code_.constant(*code.expression) : std::nullopt;
    if (!number) return std::nullopt;
    Typed literal = CaseBuilder::literal(*number, type);
    const std::optional<Value> held = scope_.builder.value_of(as_rule_sees(literal));
    if (!held || held->bits().as_signed() != *number) return std::nullopt;
    return literal;
  }

  Typed as_rule_sees(const Typed& aux) const {
    if (!is_widened(aux.type)) return aux;
    return scope_.builder.apply(aux.type.name == "bool" ? "b2i" : "int64", {aux});
  }

  Typed evaluate_as(const Code& code, const Type& type) {
    Typed value = code_.evaluate(code, type);
    if (type.accepts(value.type)) return value;
    throw Unsupported(
        fmt::format("an aux value of the type {} in place of {}", value.type.text(), type.text()));
  }

  /// An aux value that the right side leaves out is zero, unless `...` has passed one on.
  Typed build_aux(const std::optional<Code>& code, const std::optional<Typed>& of_left,
                  const Type& type) {
    if (rule_.rhs.has_ellipsis && of_left) {
      if (!rule_.has_untyped_aux) return *of_left;
      return is_widened(type) ? narrowed(as_rule_sees(*of_left), type) : as_rule_sees(*of_left);
    }
    if (!code) return CaseBuilder::literal(0, type);
    if (!is_widened(type)) return evaluate_as(*code, type);
    return narrowed(evaluate_as(*code, scope_.semantics().type("int64")), type);
  }

  Typed narrowed(const Typed& number, const Type& type) const {
    if (type.name != "bool") return scope_.builder.apply(type.name, {number});
    return scope_.builder.apply("!=", {number, CaseBuilder::literal(0, number.type)});
  }

  // The right side.

  Typed build(const Node& node, const Type& wanted) {
    return convert(build_as_is(node, wanted), wanted);
  }

  /// `wanted` only chooses among definitions.
  Typed build_as_is(const Node& node, const Type& wanted) {
    if (node.kind == Node::Kind::Code) return code_.evaluate(*node.code, wanted);
    if (node.kind == Node::Kind::Operation) return build_operation(node, wanted);

    // A name that the right side gives may be used before it, though not inside what it names.
    if (const auto named = named_results_.find(node.name); named != named_results_.end()) {
      constexpr size_t kMostNested = 4;
      if (++nested_names_ > kMostNested) throw Unsupported("results that are named too deep");
      Typed value = build_operation(*named->second, wanted);
      --nested_names_;
      return value;
    }
    if (const Matched* value = scope_.find_value(node.name)) return value->term;
    throw Unsupported("a variable that the left side does not bind");
  }

  Typed build_operation(const Node& node, const Type& wanted) {
    const Matched& root = scope_.matched.front();
    const size_t count = node.has_ellipsis ? passed_on_.size() : node.operands.size();
    const std::vector<Signature> signatures =
        signatures_of(scope_.semantics(), node.op,
                      {.operands = count,
                       .has_aux_int = node.aux_int.has_value(),
                       .has_aux = node.aux.has_value()});

    std::vector<Typed> given = node.has_ellipsis ? passed_on_ : std::vector<Typed>();
    for (size_t i = 0; i < node.operands.size(); ++i) {
      const Type& first = signatures.front().operand(i);
      const auto agrees = [&](const Signature& each) { return each.operand(i) == first; };
      const bool takes_first =
          node.operands[i].kind == Node::Kind::Code || std::ranges::all_of(signatures, agrees);
      given.push_back(build_as_is(node.operands[i], takes_first ? first : kOpenType));
    }

    const Signature& signature = *std::ranges::max_element(
        signatures, {}, [&](const Signature& each) { return suitability(each, given, wanted); });
    std::vector<Typed> operands(signature.first_operand);
    if (const std::optional<size_t> at = signature.aux_int)
      operands[*at] = build_aux(node.aux_int, root.aux_int, signature.parameter(*at));
    if (const std::optional<size_t> at = signature.aux)
      operands[*at] = build_aux(node.aux, root.aux, signature.parameter(*at));
    for (size_t i = 0; i < count; ++i)
      operands.push_back(convert(std::move(given[i]), signature.operand(i)));
    return apply(node, signature, operands);
  }

  /// Higher for a definition that needs fewer conversions.
  int suitability(const Signature& signature, std::span<const Typed> given,
                  const Type& wanted) const {
    const auto rate = [&](const Type& from, const Type& to) {
      constexpr int kImpossible = -100;
      if (to.accepts(from)) return 0;
      if (!can_convert(from, to)) return kImpossible;
      return scope_.kept_bits(from) == scope_.kept_bits(to) ? -1 : -2;
    };
    int sum = rate(signature.result(), wanted);
    for (size_t i = 0; i < given.size(); ++i) sum += 2 * rate(given[i].type, signature.operand(i));
    return sum;
  }

  const Rule& rule_;
  Scope scope_;
  CodeReader code_;
  /// The operands that `...` stands for.
  std::vector<Typed> passed_on_;
  std::map<std::string_view, const Node*> named_results_;
  size_t nested_names_ = 0;
  size_t nodes_ = 0;
  bool may_apply_ = true;
  bool has_conversion_ = false;
};

}  // namespace

std::vector<RuleCase> cases_of(const Semantics& semantics, const Rule& rule,
                               const std::string& label) {
  constexpr size_t kMostAttempts = 512;
  if (const std::optional<std::string> cause = missing_operator(semantics, rule))
    return {unsupported_case(*cause, label)};

  std::map<Fit, std::vector<RuleCase>> cases;
  Choices choices;
  size_t attempts = 0;
  do {
    if (++attempts > kMostAttempts) return {unsupported_case("too many choices of types", label)};
    try {
      CaseReader reader(semantics, rule, choices);
      RuleCase one = reader.read(label);
      cases[reader.fit()].push_back(std::move(one));
    } catch (const IllTyped&) {
      continue;
    } catch (const Unsupported& lacking) {
      return {unsupported_case(lacking.what(), label)};
    }
  } while (choices.advance());
  if (cases.empty()) return {unsupported_case("operands whose types do not fit", label)};
  return std::move(cases.rbegin()->second);
}

}  // namespace rulesmith::go
