#pragma once

#include <optional>
#include <string>

#include "enumerator/check/lint/rule_table.h"
#include "enumerator/terms/sampling/random.h"

namespace rulesmith::lint {

/// Draws terms to which one rule applies: its left side, with small literals for its constants.
class ExampleSource {
 public:
  /// Both must outlive this.
  ExampleSource(const RuleTable& table, const Entry& entry, uint64_t seed);

  /// Nothing if no literals were found that meet the guard.
  std::optional<Example> draw();
  /// As `draw`, but the variables are made to look so that the left side of `next` fits `part` of
  /// the rule's right side. That is narrowing, and it finds the terms on which one rule feeds
  /// another.
  std::optional<Example> draw_feeding(const Pattern& part, const Entry& next);

 private:
  /// What a variable of the rule must look like, as a part of the left side of another rule.
  using Shapes = std::map<uint32_t, const Pattern*>;

  bool find_shapes(const Pattern& own, const Pattern& other, const RewriteRule& next,
                   Shapes& shapes) const;
  std::optional<Example> draw(const Shapes& shapes, const RewriteRule* next);
  std::optional<Pattern> draw_literal(const GradualSort& sort);

  const RuleTable& table_;
  const Entry& entry_;
  Random random_;
  /// The rule's parameters at exact sorts, and the values of those that are sizes.
  std::vector<Parameter> parameters_;
  std::vector<std::optional<Pattern>> sizes_;
};

/// `term` in the words of its language.
std::string spell_example(const RuleTable& table, const Pattern& term,
                          std::span<const Parameter> unknowns);

}  // namespace rulesmith::lint
