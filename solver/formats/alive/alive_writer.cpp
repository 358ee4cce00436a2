#include <algorithm>
#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <fmt/format.h>

#include "solver/formats/alive/alive.h"
#include "solver/formats/llvm/instruction_writer.h"
#include "solver/formats/semantics/phrasing.h"

namespace rulesmith::alive {
namespace {

bool computes_constant(const Operation& operation) {
  return operation.result_type && operation.result_type->is_constant;
}

/// Alive has no intrinsics.
bool is_plain_instruction(const Operation& operation) {
  return llvm::is_instruction(operation) && !operation.spelling.starts_with("call ");
}

bool is_constant_expression(const Phrase& phrase) {
  if (phrase.operation == nullptr)
    return phrase.value || (phrase.type.is_constant && !phrase.name.starts_with('%'));
  return computes_constant(*phrase.operation) &&
         std::ranges::all_of(phrase.operands, is_constant_expression);
}

/// Whether `phrase` asks one of Alive's analyses about inputs, as `MaskedValueIsZero(%x, C)` does.
bool asks_analysis(const Semantics& semantics, const Phrase& phrase) {
  constexpr std::string_view kPrefix = "const.";
  if (phrase.operation == nullptr || !phrase.operation->name.starts_with(kPrefix)) return false;
  const std::string name = phrase.operation->name.substr(kPrefix.size());
  if (semantics.overloads("known." + name).empty()) return false;
  // Alive's parser takes only constants in these places.
  if (name == "isSignBit" || name == "isShiftedMask" || name == "WillNotOverflowUnsignedShl")
    return false;
  if (name == "MaskedValueIsZero" && !is_constant_expression(phrase.operands.back())) return false;
  return std::ranges::all_of(phrase.operands, [](const Phrase& operand) {
    return operand.operation == nullptr || is_constant_expression(operand);
  });
}

/// Turns the conjuncts `isPowerOf2OrZero(C)` and `C != 0` into `isPowerOf2(C)` and an empty one.
void join_power_tests(std::vector<std::string>& conjuncts) {
  constexpr std::string_view kTest = "isPowerOf2OrZero(";
  for (std::string& conjunct : conjuncts) {
    if (!conjunct.starts_with(kTest)) continue;
    const std::string operand = conjunct.substr(kTest.size(), conjunct.size() - kTest.size() - 1);
    const auto nonzero = std::ranges::find(conjuncts, operand + " != 0");
    if (nonzero == conjuncts.end()) continue;
    nonzero->clear();
    conjunct = fmt::format("isPowerOf2({})", operand);
  }
}

void collect_widths(const Phrase& phrase, std::set<uint32_t>& widths) {
  if (phrase.sort.is(SortKind::BitVec)) widths.insert(phrase.sort.width());
  for (const Phrase& operand : phrase.operands) collect_widths(operand, widths);
}

/// Whether the rule can do without types: all its bit-vectors have one width, which is not that of
/// a Bool.
bool has_one_width(const PhrasedRule& rule) {
  std::set<uint32_t> widths;
  collect_widths(rule.lhs, widths);
  collect_widths(rule.rhs, widths);
  for (const Phrase& guard : rule.guards) collect_widths(guard, widths);
  return widths.size() == 1 && !widths.contains(1);
}

std::set<uint32_t> parameters_in(const Pattern& pattern) {
  std::set<uint32_t> numbers;
  pattern.for_each([&](const Pattern& part) {
    if (part.is(Pattern::Kind::Parameter)) numbers.insert(part.parameter);
  });
  return numbers;
}

class RuleWriter {
 public:
  explicit RuleWriter(const Semantics& semantics)
      : instructions_(llvm::restricted(semantics, is_plain_instruction)),
        expressions_(llvm::restricted(semantics, computes_constant)),
        instruction_phraser_(llvm::instruction_phraser(instructions_)),
        expression_phraser_(expressions_, [this](Sort sort, bool /*is_constant*/) {
          return usual_type(expressions_, sort, /*is_constant=*/true);
        }) {}

  /// Throws Unsupported.
  std::string text_for(const RuleToWrite& given) const {
    RewriteRule rule = with_own_names(given.rule);
    std::vector<Phrase> guards = guards_of(rule);
    rule.condition.reset();
    rule.rhs = with_expressions(rule.rhs, rule.parameters);
    PhrasedRule phrased = instruction_phraser_.phrase(rule);
    phrased.guards = std::move(guards);

    std::string text;
    for (const std::string& comment : given.comments) text += fmt::format("; {}\n", comment);
    text += fmt::format("Name: {}\n", rule.name.empty() ? "rule" : rule.name.c_str());
    if (!phrased.guards.empty())
      text += fmt::format("Pre: {}\n", write_precondition(expressions_, phrased.guards));
    llvm::InstructionWriter writer(!given.at_every_width || !has_one_width(phrased));
    text += side_for(phrased.lhs, writer);
    text += "  =>\n";
    text += side_for(phrased.rhs, writer);
    return text;
  }

 private:
  static RewriteRule with_own_names(RewriteRule rule) {
    const std::set<uint32_t> matched = parameters_in(rule.lhs);
    if (!std::ranges::includes(matched, parameters_in(rule.rhs)) ||
        (rule.condition && !std::ranges::includes(matched, parameters_in(*rule.condition))))
      throw Unsupported("a variable that the left side lacks");
    size_t constants = 0;
    for (size_t i = 0; i < rule.parameters.size(); ++i) {
      Parameter& parameter = rule.parameters[i];
      parameter.name = parameter.is_constant ? fmt::format("C{}", constants++)
                                             : llvm::register_name(parameter.name, i);
    }
    return rule;
  }

  std::vector<Phrase> guards_of(const RewriteRule& rule) const {
    if (!rule.condition) return {};
    for (const uint32_t number : parameters_in(*rule.condition)) {
      const Parameter& parameter = rule.parameters[number];
      if (!parameter.sort.sort.is(SortKind::BitVec))
        throw Unsupported("a condition on a value of sort " + parameter.sort.name());
    }
    // An analysis is spelled as the predicate on constants is, so inputs pass for constants here.
    std::vector<Type> types;
    types.reserve(rule.parameters.size());
    for (const Parameter& parameter : rule.parameters)
      types.push_back(usual_type(expressions_, parameter.sort.sort, /*is_constant=*/true));
    return expression_phraser_.phrase_guard(*rule.condition, rule.parameters, types);
  }

  /// `pattern` with a new parameter for each constant expression, which is named by its text.
  Pattern with_expressions(const Pattern& pattern, std::vector<Parameter>& parameters) const {
    if (!pattern.is(Pattern::Kind::Application)) return pattern;
    if (const std::optional<Phrase> expression = as_expression(pattern, parameters)) {
      const std::string text = spell(expressions_, *expression);
      const auto found = std::ranges::find(parameters, text, &Parameter::name);
      const auto number = static_cast<size_t>(found - parameters.begin());
      if (number == parameters.size())
        parameters.push_back({.name = text, .sort = {.sort = expression->sort}});
      if (parameters[number].sort.sort == expression->sort) return Pattern::of_parameter(number);
    }
    Pattern result = pattern;
    for (Pattern& child : result.children) child = with_expressions(child, parameters);
    return result;
  }

  std::optional<Phrase> as_expression(const Pattern& pattern,
                                      const std::vector<Parameter>& parameters) const {
    const std::set<uint32_t> numbers = parameters_in(pattern);
    const auto is_constant = [&](uint32_t number) { return parameters[number].is_constant; };
    if (numbers.empty() || !std::ranges::all_of(numbers, is_constant)) return std::nullopt;
    try {
      const RewriteRule alone{.name = "", .parameters = parameters, .lhs = pattern, .rhs = pattern};
      Phrase phrase = expression_phraser_.phrase(alone).lhs;
      if (!phrase.sort.is(SortKind::BitVec)) return std::nullopt;
      return phrase;
    } catch (const Unsupported&) {
      // Instructions may compute it instead.
      return std::nullopt;
    }
  }

  static std::string side_for(const Phrase& side, llvm::InstructionWriter& writer) {
    const std::string root = writer.instruction_for(side);
    std::string text;
    for (const std::string& line : writer.take_lines()) text += fmt::format("{}\n", line);
    return fmt::format("{}%r = {}\n", text, root);
  }

  Semantics instructions_;
  Semantics expressions_;
  Phraser instruction_phraser_;
  Phraser expression_phraser_;
};

}  // namespace

std::string write_precondition(const Semantics& semantics, std::span<const Phrase> guards) {
  // That of `&&` in alive.sem.
  constexpr uint32_t kConjunction = 20;
  std::vector<std::string> texts;
  texts.reserve(guards.size());
  for (const Phrase& guard : guards) texts.push_back(spell(semantics, guard, {}, kConjunction));
  join_power_tests(texts);

  std::vector<std::string> parts;
  parts.reserve(guards.size());
  for (size_t i = 0; i < guards.size(); ++i) {
    if (texts[i].empty() || texts[i] == "true") continue;
    if (!is_constant_expression(guards[i]) && !asks_analysis(semantics, guards[i]))
      throw Unsupported("a condition on a value that is no constant");
    parts.push_back(std::move(texts[i]));
  }
  if (parts.empty()) return "true";
  return fmt::format("{}", fmt::join(parts, " && "));
}

WrittenRules write_rules(std::span<const RuleToWrite> rules, const FormatOptions& options) {
  const RuleWriter writer(*options.semantics.load("alive"));
  WrittenRules written;
  for (size_t i = 0; i < rules.size(); ++i) {
    try {
      const std::string text = writer.text_for(rules[i]);
      if (!written.text.empty()) written.text += '\n';
      written.text += text;
    } catch (const Unsupported& lacking) {
      written.omissions.push_back({i, fmt::format("Alive cannot express {}", lacking.what())});
    }
  }
  return written;
}

}  // namespace rulesmith::alive
