#include "solver/formats/egg/egg_format.h"

#include <memory>
#include <utility>

#include <fmt/core.h>
#include <fmt/format.h>

#include "solver/formats/egg/egg.h"
#include "solver/formats/egg/egg_terms.h"

namespace rulesmith {
namespace {

std::vector<StatedRule> read_egg_file(const Source& source, const FormatOptions& options) {
  if (source.text().find_first_not_of(" \t\r\n") == Place::npos) return {};
  const std::optional<Sort> sort = options.sort ? options.sort : sort_in_comment(source);
  if (!sort) {
    source.fail(source.text().substr(0, 0), "egg rules have no sorts, so they need --sort",
                "as in --sort Bool or --sort '(_ BitVec 32)'");
  }
  return read_egg(source, *sort, options.semantics.load("egg"));
}

std::string egg_line(const std::shared_ptr<const Semantics>& semantics, const RuleToWrite& given,
                     Sort sort) {
  const RewriteRule& rule = given.rule;
  const EggSpelling spelling{*semantics, sort, given.at_every_width.has_value()};
  std::vector<std::string> guards;
  for (const Parameter& parameter : rule.parameters) {
    if (parameter.is_constant) guards.push_back(fmt::format("(is_const ?{})", parameter.name));
  }
  if (rule.condition) guards.push_back(egg_text(spelling, rule, *rule.condition));

  std::string line = fmt::format("{} ==> {}", egg_text(spelling, rule, rule.lhs),
                                 egg_text(spelling, rule, rule.rhs));
  if (guards.size() == 1) line += " if " + guards.front();
  if (guards.size() > 1) line += fmt::format(" if (and {})", fmt::join(guards, " "));
  const std::string cause = "egg cannot say it at " + sort.name();
  try {
    if (is_same_rule(rule, read_egg(Source("", line), sort, semantics).at(0))) return line;
  } catch (const InputError&) {
    throw Unsupported(cause);
  }
  throw Unsupported(cause);
}

WrittenRules write_egg_file(std::span<const RuleToWrite> rules, const FormatOptions& options) {
  const std::shared_ptr<const Semantics> semantics = options.semantics.load("egg");
  // Ruler reads every line as a rule, so there are no comments.
  SortedFile file = write_at_best_sort(
      rules, options.sort, "",
      [&](const RuleToWrite& given, Sort sort) { return egg_line(semantics, given, sort); });
  if (!rules.empty())
    file.rules.advice = fmt::format("Load these rules with --sort '{}'.", file.sort.name());
  file.rules.sort = file.sort;
  return std::move(file.rules);
}

std::string write_egg_condition(const RewriteRule& rule, const Source& source,
                                const FormatOptions& options) {
  const Sort sort = options.sort ? *options.sort : sort_in_comment(source).value();
  return egg_text({*options.semantics.load("egg"), sort}, rule, *rule.condition);
}

}  // namespace

RuleFormat egg_format() {
  return {.name = "egg",
          .keywords = {"==>", "<=>", ") => ?", ") => ("},
          .shared_extensions = {".rules", ".egg"},
          .read = read_egg_file,
          .write = write_egg_file,
          .write_condition = write_egg_condition,
          .has_exact_operators = true,
          .is_saturating = true};
}

}  // namespace rulesmith
