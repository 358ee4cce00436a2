#pragma once

#include "solver/formats/rare/rare.h"
#include "solver/rewriter/user_rules.h"

namespace rulesmith::test {

inline std::vector<RewriteRule> rare(std::string_view text) {
  return read_rare(Source("in.rare", text));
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

}  // namespace rulesmith::test
