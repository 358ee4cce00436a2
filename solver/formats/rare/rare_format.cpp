#include "solver/formats/rare/rare_format.h"

#include <memory>
#include <utility>

#include "solver/formats/rare/cvc5_form.h"
#include "solver/formats/rare/rare.h"

namespace rulesmith {
namespace {

std::vector<StatedRule> read_rare_file(const Source& source, const FormatOptions& options) {
  const std::shared_ptr<const Semantics> semantics = options.semantics.load();
  std::vector<RewriteRule> rules = read_rare(source, semantics.get());
  read_constant_comments(source, rules);
  std::vector<StatedRule> stated;
  stated.reserve(rules.size());
  for (RewriteRule& rule : rules) stated.push_back(stated_rule_of(std::move(rule), semantics));
  return stated;
}

WrittenRules write_rare_file(std::span<const RuleToWrite> rules, const FormatOptions& /*options*/) {
  WrittenRules written;
  for (size_t i = 0; i < rules.size(); ++i) {
    const RuleToWrite& given = rules[i];
    if (const std::optional<std::string> obstacle = obstacle_for_cvc5(given.rule)) {
      written.omissions.push_back({i, *obstacle});
      continue;
    }
    for (const std::string& comment : given.comments) written.text += "; " + comment + '\n';
    written.text += to_cvc5_rare(given.at_every_width.value_or(given.rule)) + '\n';
  }
  return written;
}

}  // namespace

RuleFormat rare_format() {
  return {.name = "rare",
          .extensions = {".rare"},
          .keywords = {"define-rule", "define-cond-rule"},
          .read = read_rare_file,
          .write = write_rare_file,
          .has_exact_operators = true};
}

}  // namespace rulesmith
