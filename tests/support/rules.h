#pragma once

#include <map>

#include "solver/formats/egg/egg.h"
#include "solver/formats/rare/rare.h"
#include "solver/rewriter/user_rules.h"
#include "tests/support/process.h"

namespace rulesmith::test {

inline std::vector<RewriteRule> rare(std::string_view text) {
  return read_rare(Source("in.rare", text));
}

/// The first case of each rule.
inline std::vector<RewriteRule> egg(std::string_view text, Sort sort) {
  std::vector<RewriteRule> rules;
  for (const StatedRule& rule :
       read_egg(Source("in.rules", text), sort, SemanticsLibrary().load("egg")))
    rules.push_back(rule.cases.front().rule);
  return rules;
}

/// `base` with `rules` on top, all of which must be usable.
inline RewriterFactory rewriter_with(std::span<const RewriteRule> rules,
                                     RewriterFactory base = make_none_rewriter) {
  const auto set = std::make_shared<RuleSet>();
  for (const RewriteRule& rule : rules) {
    if (const auto obstacle = set->add(rule, RuleSet::Use::AsWritten))
      throw std::invalid_argument(*obstacle);
  }
  return with_rules(std::move(base), set);
}

inline std::string data_path(const std::string& name) {
  return RULESMITH_SOURCE_DIR "/tests/data/" + name;
}

/// A file of tests/data that has a name and two terms in each row, as the terms by their name.
inline std::map<std::string, std::pair<std::string, std::string>, std::less<>> read_examples(
    const std::string& name) {
  std::map<std::string, std::pair<std::string, std::string>, std::less<>> found;
  for (const std::string& line : lines_of(read_file(data_path(name)))) {
    if (line.starts_with('#')) continue;
    const size_t first = line.find('\t');
    const size_t second = line.rfind('\t');
    found[line.substr(0, first)] = {line.substr(first + 1, second - first - 1),
                                    line.substr(second + 1)};
  }
  return found;
}

}  // namespace rulesmith::test
