#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "solver/formats/halide/case_maker.h"
#include "solver/formats/halide/halide.h"
#include "solver/formats/halide/outer_guard.h"
#include "solver/formats/halide/rule_calls.h"
#include "solver/formats/halide/rule_tree.h"
#include "solver/formats/text/line_counter.h"

// Chooses the types at which each rule is checked.

namespace rulesmith::halide {
namespace {

constexpr std::array<LaneType, 11> kLaneTypes{{{"int", LaneType::Code::Int, 32},
                                               {"int", LaneType::Code::Int, 64},
                                               {"uint8", LaneType::Code::UInt, 8},
                                               {"int8", LaneType::Code::Int, 8},
                                               {"uint16", LaneType::Code::UInt, 16},
                                               {"int16", LaneType::Code::Int, 16},
                                               {"uint32", LaneType::Code::UInt, 32},
                                               {"uint64", LaneType::Code::UInt, 64},
                                               kBoolLane,
                                               {"float", LaneType::Code::Float, 32},
                                               {"float", LaneType::Code::Float, 64}}};

bool has_type_named(const std::vector<LaneType>& types, std::string_view name) {
  return std::ranges::any_of(types, [&](const LaneType& type) { return type.name == name; });
}

/// Whether the rule may hold of all integers and fail at a fraction. One without a quotient and
/// without a literal but zero is as good as unchanged when all its values are scaled.
bool may_fail_at_fractions(const RuleTree& tree) {
  return tree.has([](const RuleNode& node) {
    const bool is_number = node.typing == Typing::Subject || node.typing == Typing::Free;
    return node.applies("/") || node.applies("%") ||
           (is_number && node.kind == RuleNode::Kind::Number && node.number != Rational());
  });
}

/// Below the root, a float never meets such a rule, since the simplifier has turned the quotient
/// into a product. At the root it may, but there the solver could not prove the rule for floats.
bool divides_by_constant(const RuleTree& tree) {
  return tree.lhs.has([](const RuleNode& node) {
    if (!node.applies("/") || node.operands.size() != 2) return false;
    const RuleNode::Kind divisor = node.operands[1].kind;
    return divisor == RuleNode::Kind::Constant || divisor == RuleNode::Kind::Number;
  });
}

/// Of `admitted`, which is not empty: `int`, the narrowest unsigned and signed types that wrap
/// around, `uint32` if the rule has no product, and `float` if fractions matter. Failing those, the
/// first.
std::vector<LaneType> types_to_check(const std::vector<LaneType>& admitted, const RuleTree& tree) {
  const bool multiplies = tree.has([](const RuleNode& node) {
    return node.applies("*") || node.applies("/") || node.applies("%") || node.applies("ramp");
  });
  const bool needs_bounds = tree.has([](const RuleNode& node) {
    return node.applies("type_min") || node.applies("type_max") || node.applies("is_min_value") ||
           node.applies("is_max_value");
  });

  std::vector<LaneType> chosen;
  for (const LaneType& type : admitted) {
    if (type.bits == 1 || type.code == LaneType::Code::Float) continue;
    const bool has_kin = std::ranges::any_of(chosen, [&](const LaneType& other) {
      return other.code == type.code && (other.name == "int") == (type.name == "int");
    });
    if (!has_kin || (type.name == "uint32" && !multiplies)) chosen.push_back(type);
  }
  const bool has_ramp = tree.has([](const RuleNode& node) { return node.applies("ramp"); });
  if (admitted.back().name == "float" && may_fail_at_fractions(tree) &&
      !divides_by_constant(tree) && !needs_bounds && !has_ramp)
    chosen.push_back(admitted.back());
  if (chosen.empty()) chosen.push_back(admitted.front());
  if (needs_bounds && chosen.front().name == "int")
    chosen.front() = {"int32", LaneType::Code::Int, 32};
  return chosen;
}

/// As in "uint16, bool, float".
std::string types_left_out(const std::vector<LaneType>& admitted, std::vector<LaneType> covered) {
  std::string text;
  for (const LaneType& type : admitted) {
    if (has_type_named(covered, type.name)) continue;
    covered.push_back(type);
    if (!text.empty()) text += ", ";
    text += type.name == "int" ? std::string_view("int64") : type.name;
  }
  return text;
}

/// For each operator, the guard of the latest rule whose left side is `x OPERATOR 0`.
using ZeroRules = std::map<std::string, OuterGuard>;

bool takes_every_zero(const RuleTree& tree) {
  const std::vector<RuleNode>& operands = tree.lhs.operands;
  return !tree.predicate && operands.size() == 2 && operands[0].kind == RuleNode::Kind::Wildcard &&
         operands[1].kind == RuleNode::Kind::Number && operands[1].number == Rational();
}

/// A snippet has no `op`, so there `op->type` may also stand for the type of what is compared.
OuterGuard guard_of(const Source& source, const RuleCall& call, const RuleTree& tree) {
  OuterGuard guard(source, call.around, tree.lhs.is_comparison());
  const auto is_admitted = [&](const LaneType& type) { return guard.admits(type); };
  if (call.around.operands.empty() && std::ranges::none_of(kLaneTypes, is_admitted))
    return {source, call.around, false};
  return guard;
}

/// Sets the cases of `rule`, and what they leave out. Throws Unsupported.
void add_cases(StatedRule& rule, const Source& source, const RuleCall& call, Assumptions assumed,
               ZeroRules& zero_rules) {
  const RuleTree tree = rule_tree_of(call);
  const OuterGuard guard = guard_of(source, call, tree);
  if (assumed.has_simplified_operands && takes_every_zero(tree))
    zero_rules.insert_or_assign(tree.lhs.name, guard);
  const auto zero_rule = zero_rules.find(tree.lhs.name);
  const auto has_typing = [&](Typing typing) {
    return tree.has([&](const RuleNode& node) { return node.typing == typing; });
  };
  const bool has_subject = has_typing(Typing::Subject);
  const bool has_free = has_typing(Typing::Free);
  const bool is_snippet = call.around.operands.empty();

  std::vector<LaneType> admitted;
  for (const LaneType& type : kLaneTypes) {
    if ((has_subject || type.bits == 1) && guard.admits(type)) admitted.push_back(type);
  }
  if (admitted.empty()) throw Unsupported("a guard that no type of the rule meets");
  if (is_snippet && admitted.size() == kLaneTypes.size()) admitted.assign(1, kLaneTypes.front());
  const std::vector<LaneType> subjects = types_to_check(admitted, tree);
  rule.leaves_out = types_left_out(admitted, subjects);

  // No guard restricts the free type. In a snippet it is the type that the rule is about.
  std::vector<LaneType> frees = subjects;
  if (has_free && is_snippet && subjects.front().bits == 1) frees.assign(1, kLaneTypes.front());
  if (has_free && !is_snippet) {
    const std::vector<LaneType> all(kLaneTypes.begin(), kLaneTypes.end());
    frees = types_to_check(all, tree);
    rule.leaves_out = types_left_out(all, frees);
  }

  const size_t count = std::max(subjects.size(), frees.size());
  for (size_t i = 0; i < count; ++i) {
    const CaseTypes types{subjects[i % subjects.size()], frees[i % frees.size()]};
    std::string choice =
        fmt::format("type = {}", has_subject ? types.subject.name : types.free.name);
    if (has_subject && has_free && types.subject.name != types.free.name)
      choice += fmt::format(", comparing {}", types.free.name);
    if (count == 1) choice.clear();
    assumed.is_zero_root_taken =
        zero_rule != zero_rules.end() && zero_rule->second.always_admits(types.subject);
    try {
      rule.cases.push_back(make_case(*rule.semantics, tree, guard, types, assumed));
      rule.cases.back().choice = choice;
    } catch (const Unsupported& lacking) {
      rule.cases.push_back(unsupported_case(lacking.what(), choice));
    }
  }
}

void add_guard_slots(StatedRule& rule, const RuleCall& call) {
  const Place rhs = call.arguments[1].place();
  const size_t length = static_cast<size_t>(rhs.data() - call.text.data()) + rhs.size();
  const std::string sides = rule.text.substr(0, length) + ", ";
  rule.new_guard = GuardSlot{sides, ")"};
  rule.added_guard = rule.new_guard;
  if (call.arguments.size() > 2)
    rule.added_guard = GuardSlot{fmt::format("{}({}) && ", sides, call.arguments[2].text()), ")"};
}

}  // namespace

std::vector<StatedRule> read_rules(const Source& source, const FormatOptions& options) {
  const std::shared_ptr<const Semantics> semantics = options.semantics.load("halide");
  const std::vector<Token> tokens = cpp_tokens(source);
  const std::vector<RuleCall> calls = find_rule_calls(source, tokens);
  const auto mentions = [&](std::string_view word) {
    return std::ranges::any_of(tokens, [&](const Token& token) { return token.text == word; });
  };
  // The visitors of Simplify mutate the operands before they try their rules.
  const Assumptions assumed{.has_no_zero_divisor = mentions("Indeterminate"),
                            .has_simplified_operands = mentions("Simplify") && mentions("mutate")};

  ZeroRules zero_rules;
  LineCounter lines(source);
  std::vector<StatedRule> rules;
  rules.reserve(calls.size());
  for (const RuleCall& call : calls) {
    StatedRule rule;
    rule.name = call.name;
    rule.file = source.name();
    rule.line = lines.line_of(call.text);
    rule.text = call.text;
    rule.offset = lines.offset_of(call.text);
    rule.semantics = semantics;
    add_guard_slots(rule, call);
    try {
      add_cases(rule, source, call, assumed, zero_rules);
    } catch (const Unsupported& lacking) {
      rule.cases.push_back(unsupported_case(lacking.what()));
    }
    rules.push_back(std::move(rule));
  }
  return rules;
}

}  // namespace rulesmith::halide
