#include "solver/formats/registry.h"

#include <algorithm>
#include <array>
#include <optional>

#include "solver/formats/alive/alive_format.h"
#include "solver/formats/egg/egg_format.h"
#include "solver/formats/egg_rust/egg_rust_format.h"
#include "solver/formats/egglog/egglog_format.h"
#include "solver/formats/go/go_format.h"
#include "solver/formats/halide/halide_format.h"
#include "solver/formats/isle/isle_format.h"
#include "solver/formats/llvm/llvm_format.h"
#include "solver/formats/rare/rare_format.h"
#include "solver/syntax/problem.h"

namespace rulesmith {
namespace {

bool ends_with_any(std::string_view name, std::span<const std::string_view> extensions) {
  return std::ranges::any_of(extensions, [&](std::string_view end) { return name.ends_with(end); });
}

template <class Words>
bool contains_any(std::string_view line, const Words& words) {
  return std::ranges::any_of(
      words, [&](std::string_view word) { return line.find(word) != std::string_view::npos; });
}

/// Removes the first line from `text`, and returns it without its comment.
std::string_view take_line_of_code(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line.substr(0, line.find(';'));
}

/// What the first line with a keyword says: a format, or null for a grammar.
std::optional<const RuleFormat*> format_by_keyword(const Source& source) {
  std::string_view rest = source.text();
  while (!rest.empty()) {
    const std::string_view line = take_line_of_code(rest);
    for (const RuleFormat& format : rule_formats()) {
      if (contains_any(line, format.keywords)) return &format;
    }
    if (contains_any(line, kGrammarCommands)) return nullptr;
  }
  return std::nullopt;
}

}  // namespace

std::span<const RuleFormat> rule_formats() {
  static const std::array formats{
      rare_format(),  egg_format(),  go_format(),     isle_format(),     halide_format(),
      alive_format(), llvm_format(), egglog_format(), egg_rust_format(),
  };
  return formats;
}

const RuleFormat* find_rule_format(std::string_view name) {
  const auto found = std::ranges::find(rule_formats(), name, &RuleFormat::name);
  return found == rule_formats().end() ? nullptr : &*found;
}

const RuleFormat* detect_rule_format(const Source& source) {
  if (has_sygus_extension(source.name())) return nullptr;
  for (const RuleFormat& format : rule_formats()) {
    if (ends_with_any(source.name(), format.extensions)) return &format;
  }

  const std::optional<const RuleFormat*> by_keyword = format_by_keyword(source);
  if (by_keyword && (*by_keyword == nullptr || *by_keyword == &rule_formats().front()))
    return *by_keyword;
  for (const RuleFormat& format : rule_formats()) {
    if (format.recognises != nullptr && format.recognises(source)) return &format;
  }
  if (by_keyword) return *by_keyword;

  for (const RuleFormat& format : rule_formats()) {
    if (ends_with_any(source.name(), format.shared_extensions)) return &format;
  }
  source.fail(source.text().substr(0, 0),
              "this is neither a SyGuS grammar nor a file of rules in a known language",
              "--format names the language");
}

}  // namespace rulesmith
