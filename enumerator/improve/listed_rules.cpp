#include "enumerator/improve/listed_rules.h"

#include <stdexcept>
#include <utility>

#include "enumerator/prove/widths/resize.h"

namespace rulesmith::improve {
namespace {

/// Lets a rule for an associative operator match some of the operands, and keep the others.
void allow_more_operands(RewriteRule& rule) {
  const OpInfo& row = info(rule.lhs.op);
  if (!row.is(kAssociative)) return;
  const auto add_list = [&](const char* name) {
    rule.parameters.push_back({name, {GradualSort::Family::Any}, /*is_list=*/true});
    return Pattern::of_parameter(rule.parameters.size() - 1);
  };

  rule.rhs = Pattern::apply(row.op, {std::move(rule.rhs)});
  const Pattern after = add_list("after");
  for (Pattern* side : {&rule.lhs, &rule.rhs}) side->children.push_back(after);
  if (row.is(kCommutative)) return;
  const Pattern before = add_list("before");
  for (Pattern* side : {&rule.lhs, &rule.rhs})
    side->children.insert(side->children.begin(), before);
}

}  // namespace

bool is_tied_to_width(const Widths* widths) { return widths != nullptr && !widths->has_several(); }

void add_as_implemented(RuleSet& rules, const TermStore& terms, const Rule& rule, size_t number) {
  RewriteRule pattern;
  try {
    pattern = rule_of_terms(terms, "", rule.lhs, rule.rhs, rule.condition);
  } catch (const std::length_error&) {
    return;
  }
  pattern.line = number;
  const bool holds_at_other_widths =
      rule.widths && rule.widths->has_several() && rule.widths->formats.empty();
  if (holds_at_other_widths && is_resizable(terms, {rule.lhs, rule.rhs})) generalise_width(pattern);
  allow_more_operands(pattern);
  rules.add(pattern, RuleSet::Use::Forwards);
}

}  // namespace rulesmith::improve
