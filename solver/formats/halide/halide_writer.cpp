#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <fmt/core.h>

#include "solver/formats/halide/halide.h"
#include "solver/formats/semantics/phrase.h"
#include "solver/formats/semantics/phrasing.h"

namespace rulesmith::halide {
namespace {

/// That of `&&` in halide.sem.
constexpr uint32_t kPrecedenceOfAnd = 20;

/// Halide's name for each variable that is to be renamed.
using WildcardNames = std::map<std::string, std::string>;

bool is_fold_phrase(const Phrase& phrase) {
  return phrase.operation != nullptr && phrase.operation->name == "fold";
}

bool computes_constant(const Phrase& phrase) {
  if (is_fold_phrase(phrase)) return phrase.operands[0].operation != nullptr;
  return std::ranges::any_of(phrase.operands, computes_constant);
}

/// A lone constant needs no `fold` around it.
std::string in_halide(const Semantics& semantics, const Phrase& whole, const WildcardNames& names,
                      std::optional<uint32_t> outer = std::nullopt) {
  const SpellingHook hook = [&](const Phrase& phrase) -> std::optional<std::string> {
    const Phrase& leaf = is_fold_phrase(phrase) ? phrase.operands[0] : phrase;
    if (leaf.operation != nullptr) return std::nullopt;
    if (leaf.value) return spell_value(semantics, *leaf.value, leaf.type);
    const auto found = names.find(leaf.name);
    return found == names.end() ? leaf.name : found->second;
  };
  return spell(semantics, whole, hook, outer);
}

std::string predicate_of(const Semantics& semantics, std::span<const Phrase> guards,
                         const WildcardNames& names) {
  std::string text;
  for (const Phrase& guard : guards) {
    if (!text.empty()) text += " && ";
    text += in_halide(semantics, guard, names, kPrecedenceOfAnd);
  }
  return text;
}

/// Names the variables of `phrase` that have no name yet, from the left.
void name_wildcards(const Phrase& phrase, WildcardNames& names) {
  constexpr std::string_view kWildcards = "xyzwuv";
  for (const Phrase& operand : phrase.operands) name_wildcards(operand, names);
  if (phrase.name.empty() || names.contains(phrase.name)) return;
  const bool is_constant = phrase.type.is_constant;
  const auto taken = static_cast<size_t>(std::ranges::count_if(
      names, [&](const auto& entry) { return entry.second.starts_with('c') == is_constant; }));
  if (taken == kWildcards.size()) throw Unsupported("more than six wildcards of a kind");
  names[phrase.name] = is_constant ? fmt::format("c{}", taken) : std::string(1, kWildcards[taken]);
}

/// The one sort besides Bool that the variables have, or else Bool.
Sort number_sort_of(const RewriteRule& rule) {
  Sort found = Sort::boolean();
  for (const Parameter& parameter : rule.parameters) {
    const Sort sort = parameter.sort.sort;
    if (sort == Sort::boolean()) continue;
    if (found != Sort::boolean() && found != sort) throw Unsupported("numbers of several sorts");
    found = sort;
  }
  return found;
}

Type halide_type(const Semantics& semantics, Sort sort, bool is_constant, bool is_signed) {
  std::string name;
  if (sort == Sort::boolean()) name = "bool";
  if (sort == Sort::integer()) name = "int";
  if (sort == Sort::real()) name = "float";
  if (sort.is(SortKind::BitVec)) name = fmt::format("{}int{}", is_signed ? "" : "u", sort.width());
  const TypeDefinition* found = semantics.find_type(is_constant ? "const_" + name : name);
  if (found == nullptr) throw Unsupported(fmt::format("the sort {}", sort.name()));
  return found->type;
}

/// The C++ that tests whether `type` is one for `sort`.
std::string type_test(const std::string& type, Sort sort, bool is_signed, bool at_every_width) {
  if (sort == Sort::boolean()) return type + ".is_bool()";
  if (sort == Sort::integer()) return fmt::format("no_overflow_int({})", type);
  if (sort == Sort::real()) return type + ".is_float()";
  if (!sort.is(SortKind::BitVec)) throw Unsupported(fmt::format("the sort {}", sort.name()));
  if (!at_every_width)
    return fmt::format("{}.element_of() == {}Int({})", type, is_signed ? "" : "U", sort.width());
  if (is_signed) return fmt::format("{0}.is_int() && !no_overflow({0})", type);
  return fmt::format("{0}.is_uint() && !{0}.is_bool()", type);
}

/// Throws Unsupported.
std::string rule_line(const Semantics& semantics, const RuleToWrite& given, bool is_signed) {
  const Phraser phraser(semantics, [&](Sort sort, bool is_constant) {
    return halide_type(semantics, sort, is_constant, is_signed);
  });
  const Sort numbers = number_sort_of(given.rule);
  const PhrasedRule rule = phraser.phrase(given.rule);
  if (rule.lhs.operation == nullptr || is_fold_phrase(rule.lhs))
    throw Unsupported("a left side without an operator");
  if (computes_constant(rule.lhs)) throw Unsupported("a computed constant on the left side");

  WildcardNames names;
  name_wildcards(rule.lhs, names);
  const size_t bound = names.size();
  name_wildcards(rule.rhs, names);
  for (const Phrase& guard : rule.guards) name_wildcards(guard, names);
  if (names.size() > bound) throw Unsupported("a wildcard that the left side does not bind");

  std::string call = fmt::format("rewrite({}, {}", in_halide(semantics, rule.lhs, names),
                                 in_halide(semantics, rule.rhs, names));
  if (!rule.guards.empty()) call += ", " + predicate_of(semantics, rule.guards, names);
  call += ')';

  // A guard can test the type of the root, and that of what the root compares.
  const Sort compared = rule.lhs.operands.back().sort;
  const bool compares = rule.lhs.sort == Sort::boolean() && compared != Sort::boolean();
  const Sort subject = compares ? compared : rule.lhs.sort;
  const std::string test = type_test(compares ? "a.type()" : "op->type", subject, is_signed,
                                     given.at_every_width.has_value());
  std::string line = fmt::format("({} && {}) ||\n", test, call);
  if (numbers == Sort::boolean() || numbers == subject) return line;
  if (numbers != Sort::integer()) throw Unsupported("a test of the type of an inner comparison");
  return "// Only where the numbers are of type Int(32) or Int(64).\n" + line;
}

/// Bit-vectors are unsigned, unless only a narrow signed type has the operators.
std::string rule_line_in_any_type(const Semantics& semantics, const RuleToWrite& given) {
  try {
    return rule_line(semantics, given, false);
  } catch (const Unsupported& lacking) {
    const uint32_t width = number_sort_of(given.rule).width();
    if (width != 8 && width != 16) throw;
    try {
      return rule_line(semantics, given, true);
    } catch (const Unsupported&) {
      // The second cause would often be an unsigned operator, which Halide does have.
      throw Unsupported(lacking.what());
    }
  }
}

}  // namespace

WrittenRules write_rules(std::span<const RuleToWrite> rules, const FormatOptions& options) {
  const std::shared_ptr<const Semantics> semantics = options.semantics.load("halide");
  WrittenRules written;
  written.text = "// Rules for Halide's IRMatcher.\n";
  for (size_t i = 0; i < rules.size(); ++i) {
    try {
      const std::string line = rule_line_in_any_type(*semantics, rules[i]);
      for (const std::string& comment : rules[i].comments)
        written.text += fmt::format("// {}\n", comment);
      written.text += line;
    } catch (const Unsupported& lacking) {
      written.omissions.push_back(
          {i, fmt::format("Halide's rules cannot have {}", lacking.what())});
    }
  }
  written.text += "false\n";
  written.advice = "Paste each rule into the Simplify_*.cpp of the operator at its root.";
  return written;
}

std::string write_predicate(const Semantics& semantics, std::span<const Phrase> guards) {
  return guards.empty() ? "true" : predicate_of(semantics, guards, WildcardNames());
}

}  // namespace rulesmith::halide
