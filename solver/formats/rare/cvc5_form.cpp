#include "solver/formats/rare/cvc5_form.h"

#include <algorithm>
#include <cassert>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "solver/formats/rare/rare.h"

// Rewrites the constants of a rule into forms that cvc5's compiler of RARE rules accepts.

namespace rulesmith {
namespace {

/// cvc5's parser is recursive, and Python stops it not far beyond this depth.
constexpr size_t kDeepestForCvc5 = 50;

/// Begins the comment that names a rule's `:const` parameters. Other comments of an export begin
/// with one semicolon and a space, so a user's note is never taken for it.
constexpr std::string_view kConstantsComment = ";; rulesmith-constants:";

/// cvc5 copies a string into C++ source as it is, and so has no escapes.
bool is_plain_character(char32_t code) {
  return code >= ' ' && code <= '~' && code != '"' && code != '\\';
}

/// A term for `text` in which each character that is not plain is a `str.from_code`.
Pattern spelled_by_codes(const String& text) {
  std::vector<Pattern> parts;
  for (auto next = text.begin(); next != text.end();) {
    const auto end = std::find_if_not(next, text.end(), is_plain_character);
    if (end != next) {
      parts.push_back(Pattern::constant(String(next, end)));
      next = end;
    } else {
      parts.push_back(Pattern::apply(Op::StrFromCode, {Pattern::constant(Integer(*next))}));
      ++next;
    }
  }
  if (parts.empty()) return Pattern::constant(text);
  return parts.size() == 1 ? parts.front() : Pattern::apply(Op::StrConcat, std::move(parts));
}

/// Whether a constant that is an operand of `parent`, which may be null, must become a parameter.
/// A string must if cvc5 cannot spell it. Also, cvc5 takes `str.len` or `-` of a constant for a
/// constant: it then fails on `str.len`, and makes a Real of `-` of a negative Int.
bool needs_parameter(const Value& value, const Pattern* parent) {
  const auto is_under = [&](Op op) { return parent != nullptr && parent->applies(op); };
  if (value.kind() == SortKind::Int) return value.integer().sign() < 0 && is_under(Op::Neg);
  return value.kind() == SortKind::String &&
         (is_under(Op::StrLen) || !std::ranges::all_of(value.string(), is_plain_character));
}

/// Replaces the constants that cvc5 cannot read. A bit-vector becomes an `@bv`. A constant that has
/// no literal there becomes a parameter that the condition defines. Unlike a term that computes the
/// constant, the parameter still matches it.
class Respelling {
 public:
  explicit Respelling(RewriteRule& rule) : rule_(rule) {}

  void run() {
    if (rule_.condition) respell(*rule_.condition, nullptr);
    respell(rule_.lhs, nullptr);
    respell(rule_.rhs, nullptr);
    for (const auto& [value, parameter] : named_) {
      const Pattern term = value.kind() == SortKind::String ? spelled_by_codes(value.string())
                                                            : Pattern::constant(value);
      add_conjunct(rule_, Pattern::apply(Op::Equal, {parameter, term}));
    }
  }

 private:
  void respell(Pattern& pattern, const Pattern* parent) {
    for (Pattern& child : pattern.children) respell(child, &pattern);
    if (!pattern.is(Pattern::Kind::Constant)) return;
    const Value value = pattern.value;
    if (value.kind() == SortKind::BitVec) {
      pattern = {.kind = Pattern::Kind::Bits,
                 .children = {Pattern::constant(value.bits().as_unsigned()),
                              Pattern::constant(Integer(value.bits().width()))}};
    } else if (needs_parameter(value, parent)) {
      pattern = parameter_for(value);
    }
  }

  Pattern parameter_for(const Value& value) {
    const auto found = std::ranges::find(named_, value, &std::pair<Value, Pattern>::first);
    if (found != named_.end()) return found->second;

    std::string name = fmt::format("c{}", named_.size() + 1);
    while (std::ranges::count(rule_.parameters, name, &Parameter::name) > 0) name += '_';
    named_.emplace_back(value, Pattern::of_parameter(rule_.parameters.size()));
    rule_.parameters.push_back({name, {.sort = value.sort()}});
    return named_.back().second;
  }

  RewriteRule& rule_;
  std::vector<std::pair<Value, Pattern>> named_;  // Each replaced constant, with its parameter.
};

/// Marks the parameters that `names` has, with blanks between them.
void mark_constants(const Source& source, Place names, RewriteRule& rule) {
  constexpr std::string_view kBlanks = " \t\r";
  while (names.find_first_not_of(kBlanks) != Place::npos) {
    names.remove_prefix(names.find_first_not_of(kBlanks));
    const Place name = names.substr(0, names.find_first_of(kBlanks));
    names.remove_prefix(name.size());
    const auto found = std::ranges::find(rule.parameters, name, &Parameter::name);
    if (found == rule.parameters.end() || found->is_list) {
      source.fail(name, fmt::format("'{}' cannot be a constant of the rule below", name),
                  "name only its parameters that are not lists");
    }
    found->is_constant = true;
  }
}

}  // namespace

std::optional<std::string> obstacle_for_cvc5(const RewriteRule& rule) {
  const size_t condition_depth = rule.condition ? depth_of(*rule.condition) : 0;
  if (std::max({depth_of(rule.lhs), depth_of(rule.rhs), condition_depth}) > kDeepestForCvc5)
    return fmt::format("it nests more than {} deep, which cvc5 cannot read", kDeepestForCvc5);

  bool has_annotation = false;
  const auto note = [&](const Pattern& part) {
    has_annotation |= part.applies(Op::ConstArray) || part.value.is_compound();
  };
  rule.for_each(note);
  if (has_annotation) return "it has a constant array, sequence or set, which cvc5 cannot read";

  std::vector<bool> is_matched(rule.parameters.size());
  rule.lhs.for_each([&](const Pattern& part) {
    if (part.is(Pattern::Kind::Parameter)) is_matched[part.parameter] = true;
  });
  if (std::ranges::count(is_matched, false) == 0) return std::nullopt;
  return fmt::format(
      "its right side{} has a variable that its left side lacks, which RARE does not allow",
      rule.condition ? " or its condition" : "");
}

std::string to_cvc5_rare(RewriteRule rule) {
  assert(!obstacle_for_cvc5(rule));
  Respelling(rule).run();
  std::string names;
  for (Parameter& parameter : rule.parameters) {
    if (parameter.is_constant) names += ' ' + parameter.name;
    parameter.is_constant = false;
  }
  const std::string comment = names.empty() ? "" : fmt::format("{}{}\n", kConstantsComment, names);
  return comment + to_rare(rule, RealSpelling::Ratio);
}

void read_constant_comments(const Source& source, std::span<RewriteRule> rules) {
  Place rest = source.text();
  for (size_t number = 1; !rest.empty(); ++number) {
    const Place line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    if (!line.starts_with(kConstantsComment)) continue;
    const auto below = std::ranges::lower_bound(rules, number + 1, {}, &RewriteRule::line);
    // The rule may have been commented out, and the next one is another rule.
    if (below == rules.end() || below->line != number + 1 || !below->unsupported.empty()) continue;
    mark_constants(source, line.substr(kConstantsComment.size()), *below);
  }
}

}  // namespace rulesmith
