#include <algorithm>
#include <cctype>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/core.h>
#include <fmt/format.h>

#include "solver/formats/llvm/instruction_writer.h"
#include "solver/formats/llvm/llvm.h"

namespace rulesmith::llvm {
namespace {

/// The declaration for a line such as `%t = call i8 @f(i8 %x, i8 1)`, or nothing if it has no call.
std::string declaration_for(std::string_view line) {
  constexpr std::string_view kCall = "call ";
  const size_t call = line.find(kCall);
  const size_t open = line.find('(');
  if (call == std::string_view::npos || open == std::string_view::npos) return "";
  std::vector<std::string_view> types;
  for (std::string_view rest = line.substr(open + 1); !rest.empty();) {
    types.push_back(rest.substr(0, rest.find(' ')));
    const size_t comma = rest.find(", ");
    rest.remove_prefix(comma == std::string_view::npos ? rest.size() : comma + 2);
  }
  const size_t start = call + kCall.size();
  return fmt::format("declare {}({})\n", line.substr(start, open - start), fmt::join(types, ", "));
}

/// `condition` without the alternatives that an argument is poison. To assume something of such an
/// argument is undefined behaviour, which covers them.
Pattern without_poison_alternatives(Pattern condition) {
  if (!condition.is(Pattern::Kind::Application) || condition.op != Op::Or) return condition;
  std::erase_if(condition.children,
                [](const Pattern& part) { return part.is(Pattern::Kind::Parameter); });
  if (condition.children.empty()) throw Unsupported("a condition on poison");
  return condition.children.size() == 1 ? condition.children.front() : condition;
}

/// Each use of `undef` may see another value. So a fold that uses an argument twice needs a guard,
/// which the `noundef` of a written pair would hide.
std::string remarks_on_undef(const RewriteRule& rule) {
  std::vector<size_t> uses(rule.parameters.size());
  rule.rhs.for_each([&](const Pattern& part) {
    if (part.is(Pattern::Kind::Parameter)) ++uses[part.parameter];
  });
  std::string text;
  for (size_t i = 0; i < uses.size(); ++i) {
    if (uses[i] < 2 || rule.parameters[i].is_constant) continue;
    text += fmt::format("; The target repeats {}, so it may be wrong if that is undef.\n",
                        rule.parameters[i].name);
  }
  return text;
}

class ModuleWriter {
 public:
  explicit ModuleWriter(const Semantics& semantics)
      : instructions_(restricted(semantics, is_instruction)),
        phraser_(instruction_phraser(instructions_)) {}

  /// Throws Unsupported.
  std::string pair_for(const RuleToWrite& given, bool is_alone) {
    RewriteRule rule = given.rule;
    std::vector<std::string> parameters;
    parameters.reserve(rule.parameters.size());
    for (Parameter& parameter : rule.parameters) {
      parameter.name = register_name(parameter.name, parameters.size());
      // The rule is about values, so it says nothing of an argument that is poison or undef.
      parameters.push_back(
          fmt::format("{} noundef {}", type_name(parameter.sort.sort), parameter.name));
    }
    const PhrasedRule phrased = phraser_.phrase(rule);
    const std::string signature = fmt::format("{}({})", is_alone ? "" : unique_suffix(rule.name),
                                              fmt::join(parameters, ", "));

    std::string text;
    for (const std::string& comment : given.comments) text += fmt::format("; {}\n", comment);
    text += remarks_on_undef(rule);
    text += function_for("@src" + signature, phrased.lhs, phrased.guards);
    text += function_for("@tgt" + signature, phrased.rhs, phrased.guards);
    return text;
  }

  const std::set<std::string>& declarations() const { return declarations_; }

 private:
  std::string unique_suffix(const std::string& name) {
    std::string plain = '_' + name;
    std::ranges::replace_if(
        plain, [](char each) { return std::isalnum(static_cast<unsigned char>(each)) == 0; }, '_');
    std::string suffix = plain;
    while (!suffixes_.insert(suffix).second) suffix = fmt::format("{}.{}", plain, suffixes_.size());
    return suffix;
  }

  std::string function_for(const std::string& signature, const Phrase& result,
                           const std::vector<Phrase>& guards) {
    InstructionWriter writer(/*shows_widths=*/true);
    std::string body;
    for (const Phrase& guard : guards) {
      const std::string holds = writer.operand_for(guard);
      add_lines(writer.take_lines(), body);
      add_lines({fmt::format("call void @llvm.assume(i1 {})", holds)}, body);
    }
    const std::string value = writer.operand_for(result);
    add_lines(writer.take_lines(), body);
    const std::string type = type_name(result.sort);
    return fmt::format("define {} {} {{\n{}  ret {} {}\n}}\n", type, signature, body, type, value);
  }

  void add_lines(const std::vector<std::string>& lines, std::string& body) {
    for (const std::string& line : lines) {
      body += fmt::format("  {}\n", line);
      declarations_.insert(declaration_for(line));
    }
  }

  Semantics instructions_;
  Phraser phraser_;
  std::set<std::string> suffixes_;
  std::set<std::string> declarations_;
};

}  // namespace

std::string write_assumption(const RewriteRule& rule, const Source& /*source*/,
                             const FormatOptions& options) {
  if (!rule.condition) return "";
  const Semantics instructions = restricted(*options.semantics.load("llvm"), is_instruction);
  const Pattern condition = without_poison_alternatives(*rule.condition);
  const RewriteRule alone{
      .name = "", .parameters = rule.parameters, .lhs = condition, .rhs = condition};
  InstructionWriter writer(/*shows_widths=*/true);
  const std::string holds = writer.operand_for(instruction_phraser(instructions).phrase(alone).lhs);
  std::string text;
  for (const std::string& line : writer.take_lines()) text += fmt::format("{}\n  ", line);
  return fmt::format("{}call void @llvm.assume(i1 {})\n  ", text, holds);
}

WrittenRules write_pairs(std::span<const RuleToWrite> rules, const FormatOptions& options) {
  ModuleWriter writer(*options.semantics.load("llvm"));
  WrittenRules written;
  for (size_t i = 0; i < rules.size(); ++i) {
    try {
      written.text += writer.pair_for(rules[i], rules.size() == 1) + '\n';
    } catch (const Unsupported& lacking) {
      written.omissions.push_back({i, fmt::format("LLVM IR cannot express {}", lacking.what())});
    }
  }
  for (const std::string& declaration : writer.declarations()) written.text += declaration;
  return written;
}

}  // namespace rulesmith::llvm
