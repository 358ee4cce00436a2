#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <fmt/format.h>

#include "solver/formats/go/go.h"
#include "solver/formats/semantics/phrasing.h"

namespace rulesmith::go {
namespace {

constexpr std::array<uint32_t, 4> kWrittenWidths{64, 32, 16, 8};
/// As in go.sem.
constexpr uint32_t kPrecedenceOfAnd = 2;

/// The names that the generated matcher has a use for, and Go's shortest keywords.
constexpr auto kTakenNames = std::to_array<std::string_view>(
    {"b",   "v",   "fe",  "typ", "config", "nil",  "true", "false", "if",   "go",   "for",
     "var", "map", "int", "min", "max",    "bits", "math", "type",  "func", "case", "else"});

Type go_type_for(const Semantics& semantics, Sort sort, bool is_constant) {
  if (sort == Sort::boolean()) return semantics.type(is_constant ? "bool" : "Boolean");
  if (!sort.is(SortKind::BitVec) || std::ranges::count(kWrittenWidths, sort.width()) == 0)
    throw Unsupported("the sort " + sort.name());
  return semantics.type(fmt::format("{}nt{}", is_constant ? 'i' : 'I', sort.width()));
}

/// `pattern` without the operators that Go says with two of its own.
Pattern in_basic_operators(Pattern pattern) {
  for (Pattern& child : pattern.children) child = in_basic_operators(std::move(child));
  if (pattern.applies(Op::Implies) && pattern.children.size() == 2) {
    pattern.op = Op::Or;
    pattern.children[0] = Pattern::apply(Op::Not, {pattern.children[0]});
  }
  constexpr std::array<std::pair<Op, Op>, 3> kComplements{
      {{Op::BvNand, Op::BvAnd}, {Op::BvNor, Op::BvOr}, {Op::BvXnor, Op::BvXor}}};
  for (const auto& [complement, basic] : kComplements) {
    if (pattern.applies(complement))
      return Pattern::apply(Op::BvNot, {Pattern::apply(basic, std::move(pattern.children))});
  }
  return pattern;
}

RewriteRule prepared(RewriteRule rule) {
  const auto is_taken = [&](const std::string& name) {
    return std::ranges::count(kTakenNames, name) > 0 ||
           std::ranges::count(rule.parameters, name, &Parameter::name) > 1;
  };
  for (Parameter& parameter : rule.parameters) {
    std::ranges::replace_if(
        parameter.name, [](char each) { return !absl::ascii_isalnum(each); }, '_');
    if (!absl::ascii_isalpha(parameter.name[0]))
      parameter.name = fmt::format("x{}", parameter.name);
    while (is_taken(parameter.name)) parameter.name += '0';
  }
  rule.lhs = in_basic_operators(std::move(rule.lhs));
  rule.rhs = in_basic_operators(std::move(rule.rhs));
  if (rule.condition) rule.condition = in_basic_operators(std::move(*rule.condition));
  return rule;
}

struct Line {
  std::string text;
  /// The same for lines that rulegen refuses as duplicates.
  std::string key;
};

/// Writes a rule of exact sorts. Throws Unsupported.
class LineWriter {
 public:
  LineWriter(const Semantics& semantics, const Phraser& phraser, RewriteRule rule)
      : semantics_(semantics), phraser_(phraser), rule_(prepared(std::move(rule))) {}

  Line write() const {
    // A left side computes nothing, so its constants are phrased as if they were variables.
    RewriteRule match{
        .name = "", .parameters = rule_.parameters, .lhs = rule_.lhs, .rhs = rule_.lhs};
    for (Parameter& parameter : match.parameters) parameter.is_constant = false;
    const Phrase lhs = phraser_.phrase(match).lhs;
    if (lhs.operation == nullptr) throw Unsupported("a left side without an operator");
    PhrasedRule phrased = phraser_.phrase(rule_);
    // Go would apply such a rule forever.
    if (sorted_text(lhs) == sorted_text(phrased.rhs))
      throw Unsupported("sides that differ only in folded constants or commuted operands");
    std::erase_if(phrased.guards, [](const Phrase& guard) { return guard.value == Value(true); });
    require_bound(phrased.rhs, lhs);
    for (const Phrase& guard : phrased.guards) require_bound(guard, lhs);

    std::string guard = write_guard(semantics_, phrased.guards);
    // rulegen lets no other rule of an operator follow one that cannot fail.
    if (guard.empty() && matches_always(lhs)) guard = "true";
    const std::string rest = fmt::format("{}{} => {}", guard.empty() ? "" : " && ", guard,
                                         text_of(phrased.rhs, &phrased.rhs));
    return {text_of(lhs, nullptr) + rest, sorted_text(lhs) + rest};
  }

 private:
  static bool has_variable(const Phrase& phrase, const std::string& name) {
    return phrase.name == name || std::ranges::any_of(phrase.operands, [&](const Phrase& operand) {
             return has_variable(operand, name);
           });
  }

  static void require_bound(const Phrase& phrase, const Phrase& lhs) {
    if (!phrase.name.empty() && !has_variable(lhs, phrase.name))
      throw Unsupported("a variable that the left side does not have");
    for (const Phrase& operand : phrase.operands) require_bound(operand, lhs);
  }

  /// Whether the operands of `lhs` are different variables.
  bool matches_always(const Phrase& lhs) const {
    return std::ranges::all_of(lhs.operands, [&](const Phrase& operand) {
      return text_of(operand, nullptr) == operand.name &&
             std::ranges::count(lhs.operands, operand.name, &Phrase::name) == 1;
    });
  }

  /// A text that is the same for both orders of the operands that commute.
  std::string sorted_text(const Phrase& phrase) const {
    if (phrase.operation == nullptr || phrase.operands.empty() ||
        phrase.operands[0].type.is_constant)
      return text_of(phrase, nullptr);
    std::vector<std::string> operands;
    operands.reserve(phrase.operands.size());
    for (const Phrase& operand : phrase.operands) operands.push_back(sorted_text(operand));
    if (phrase.operation->is_commutative) std::ranges::sort(operands);
    return fmt::format("({} {})", phrase.operation->name, fmt::join(operands, " "));
  }

  static std::string constant_operator(Sort sort) {
    return sort == Sort::boolean() ? "ConstBool" : fmt::format("Const{}", sort.width());
  }

  /// A new value needs a Go type. `root` is that of the right side, and null on the left.
  static std::string type_of(const Phrase& phrase, const Phrase* root) {
    if (root == nullptr || root == &phrase) return "";
    if (phrase.sort == Sort::boolean()) return " <typ.Bool>";
    return phrase.sort == root->sort ? " <v.Type>"
                                     : fmt::format(" <typ.UInt{}>", phrase.sort.width());
  }

  /// The amount of a shift, if it is a literal. Go gives those 64 bits before other rules see them.
  static std::optional<Integer> literal_amount(const Phrase& phrase) {
    const std::string& op = phrase.operation->name;
    if (!op.starts_with("Lsh") && !op.starts_with("Rsh")) return std::nullopt;
    const Phrase& amount = phrase.operands.back();
    if (amount.operands.size() != 1 || !amount.operands[0].value) return std::nullopt;
    const BitVector& bits = amount.operands[0].value->bits();
    return bits.width() == 64 ? bits.as_signed() : bits.as_unsigned();
  }

  std::string text_of(const Phrase& phrase, const Phrase* root) const {
    if (phrase.type.is_constant) return '[' + spell(semantics_, phrase) + ']';
    if (phrase.operation == nullptr) {
      const auto parameter = std::ranges::find(rule_.parameters, phrase.name, &Parameter::name);
      if (parameter == rule_.parameters.end()) throw Unsupported("a literal in this place");
      if (!parameter->is_constant) return phrase.name;
      return fmt::format("({} [{}])", constant_operator(phrase.sort), phrase.name);
    }

    const std::string& op = phrase.operation->name;
    if (const std::optional<Integer> amount = literal_amount(phrase)) {
      return fmt::format("({}x64{} {} (Const64{} [{}]))", op.substr(0, op.rfind('x')),
                         type_of(phrase, root), text_of(phrase.operands[0], root),
                         root == nullptr ? "" : " <typ.UInt64>", amount->to_string());
    }
    std::string text = '(' + op + type_of(phrase, root);
    for (const Phrase& operand : phrase.operands) text += ' ' + text_of(operand, root);
    return text + ')';
  }

  const Semantics& semantics_;
  const Phraser& phraser_;
  RewriteRule rule_;
};

/// Removes the first number from `text`, or the first character if that is no digit.
std::string_view take_piece(std::string_view& text) {
  const size_t digits = text.find_first_not_of("0123456789");
  const std::string_view piece = text.substr(0, std::max<size_t>(digits, 1));
  text.remove_prefix(piece.size());
  return piece;
}

/// The lines as one with `(a|b)` forms, if they differ only in numbers where a form may stand.
std::optional<std::string> as_one_line(std::span<const std::string> lines) {
  std::vector<std::string_view> rests(lines.begin(), lines.end());
  std::string merged;
  bool is_in_brackets = false;
  bool is_in_guard = false;
  while (!std::ranges::all_of(rests, &std::string_view::empty)) {
    if (rests[0].starts_with("&&")) is_in_guard = merged.find("=>") == std::string::npos;
    if (rests[0].starts_with("=>")) is_in_guard = false;
    std::vector<std::string_view> pieces(rests.size());
    std::ranges::transform(rests, pieces.begin(), take_piece);
    if (pieces[0] == "[" || pieces[0] == "]") is_in_brackets = pieces[0] == "[";
    if (std::ranges::count(pieces, pieces[0]) == std::ssize(pieces)) {
      merged += pieces[0];
      continue;
    }
    const auto is_number = [](std::string_view piece) {
      return !piece.empty() && absl::ascii_isdigit(piece[0]);
    };
    if (is_in_brackets || is_in_guard || !std::ranges::all_of(pieces, is_number))
      return std::nullopt;
    merged += fmt::format("({})", fmt::join(pieces, "|"));
  }
  return merged;
}

/// Empty if Go cannot say the rule at one of its widths.
std::vector<Line> for_every_width(const Semantics& semantics, const Phraser& phraser,
                                  const RewriteRule& general) {
  std::vector<Line> lines;
  for (const uint32_t width : kWrittenWidths) {
    RewriteRule rule = general;
    for (Parameter& parameter : rule.parameters) {
      if (!parameter.sort.is_exact()) parameter.sort = {.sort = Sort::bit_vector(width)};
    }
    try {
      lines.push_back(LineWriter(semantics, phraser, std::move(rule)).write());
    } catch (const Unsupported&) {
      return {};
    }
  }
  return lines;
}

/// The text of those of `lines` whose keys are not among `known`, to which they are added. Throws
/// Unsupported if there is none.
std::string text_of_new(std::vector<Line> lines, std::set<std::string>& known) {
  std::vector<std::string> texts;
  for (Line& line : lines) {
    if (known.insert(std::move(line.key)).second) texts.push_back(std::move(line.text));
  }
  if (texts.empty()) throw Unsupported("a duplicate of an earlier rule");
  return as_one_line(texts).value_or(fmt::format("{}", fmt::join(texts, "\n")));
}

}  // namespace

WrittenRules write_rules(std::span<const RuleToWrite> rules, const FormatOptions& options) {
  const std::shared_ptr<const Semantics> semantics = options.semantics.load("go");
  const Phraser phraser(*semantics, [&](Sort sort, bool is_constant) {
    return go_type_for(*semantics, sort, is_constant);
  });

  WrittenRules written{.text = ""};
  std::set<std::string> known;
  for (size_t i = 0; i < rules.size(); ++i) {
    const RuleToWrite& given = rules[i];
    try {
      std::vector<Line> lines;
      if (given.at_every_width) lines = for_every_width(*semantics, phraser, *given.at_every_width);
      if (lines.empty()) lines.push_back(LineWriter(*semantics, phraser, given.rule).write());
      const std::string text = text_of_new(std::move(lines), known);
      for (const std::string& comment : given.comments) written.text += "// " + comment + '\n';
      written.text += text + '\n';
    } catch (const Unsupported& lacking) {
      written.omissions.push_back({i, fmt::format("Go's rules cannot have {}", lacking.what())});
    }
  }
  return written;
}

std::string write_guard(const Semantics& semantics, std::span<const Phrase> guards) {
  std::vector<std::string> conjuncts;
  conjuncts.reserve(guards.size());
  for (const Phrase& guard : guards)
    conjuncts.push_back(spell(semantics, guard, {}, kPrecedenceOfAnd));
  return fmt::format("{}", fmt::join(conjuncts, " && "));
}

}  // namespace rulesmith::go
