#include "solver/formats/egg_rust/egg_rust_format.h"

#include <algorithm>
#include <memory>
#include <utility>

#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include "solver/formats/egg/egg.h"
#include "solver/formats/egg/egg_terms.h"
#include "solver/formats/egg_rust/macro_reader.h"

namespace rulesmith {
namespace {

constexpr const char* kRustSemantics = "caviar";

Sort sort_of_rust_file(const Source& source, const FormatOptions& options) {
  return options.sort ? *options.sort : sort_in_comment(source).value_or(Sort::integer());
}

std::vector<StatedRule> read_rust_file(const Source& source, const FormatOptions& options) {
  return read_egg_macros(source, sort_of_rust_file(source, options),
                         options.semantics.load(kRustSemantics));
}

std::string rust_string(const std::string& text) {
  return '"' + absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"\"", "\\\""}}) + '"';
}

std::string rust_guard(const EggSpelling& spelling, const RewriteRule& rule) {
  return fmt::format("ConditionEqual::parse({}, \"true\")",
                     rust_string(egg_text(spelling, rule, *rule.condition)));
}

std::string rust_rule(const std::shared_ptr<const Semantics>& semantics, const RuleToWrite& given,
                      Sort sort) {
  const RewriteRule& rule = given.rule;
  const EggSpelling spelling{*semantics, sort, given.at_every_width.has_value()};
  std::string text = fmt::format("        rw!({}; {} => {}", rust_string(rule.name),
                                 rust_string(egg_text(spelling, rule, rule.lhs)),
                                 rust_string(egg_text(spelling, rule, rule.rhs)));
  for (const Parameter& parameter : rule.parameters) {
    if (parameter.is_constant) text += fmt::format(" if is_const(\"?{}\")", parameter.name);
  }
  if (rule.condition) text += " if " + rust_guard(spelling, rule);
  text += "),";
  const std::string cause = "egg cannot say it at " + sort.name();
  try {
    // The division of reals is undefined at zero here, so such a rule is read back as another.
    const StatedRule again = read_egg_macros(Source("", text), sort, semantics).at(0);
    if (again.semantics || is_same_rule(rule, again)) return text;
  } catch (const InputError&) {
    throw Unsupported(cause);
  }
  throw Unsupported(cause);
}

WrittenRules write_rust_file(std::span<const RuleToWrite> rules, const FormatOptions& options) {
  const std::shared_ptr<const Semantics> semantics = options.semantics.load(kRustSemantics);
  SortedFile file = write_at_best_sort(
      rules, options.sort, "        // ",
      [&](const RuleToWrite& given, Sort sort) { return rust_rule(semantics, given, sort); });
  file.rules.text = fmt::format(
      "// {}\nuse egg::{{rewrite as rw, *}};\n\npub fn rules() -> Vec<Rewrite<Math, ConstantFold>> "
      "{{\n"
      "    vec![\n{}    ]\n}}\n",
      comment_on_sort(file.sort), file.rules.text);
  return std::move(file.rules);
}

std::string write_rust_condition(const RewriteRule& rule, const Source& source,
                                 const FormatOptions& options) {
  return rust_guard({*options.semantics.load(kRustSemantics), sort_of_rust_file(source, options)},
                    rule);
}

bool has_rewrite_macro(const Source& source) {
  const auto has = [&](std::string_view word) { return source.text().find(word) != Place::npos; };
  return has("rw!(") || has("rewrite!(");
}

}  // namespace

RuleFormat egg_rust_format() {
  return {.name = "egg-rust",
          .extensions = {".rs"},
          .recognises = has_rewrite_macro,
          .read = read_rust_file,
          .write = write_rust_file,
          .write_condition = write_rust_condition,
          .is_among_sources = true,
          .is_saturating = true};
}

}  // namespace rulesmith
