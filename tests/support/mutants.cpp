#include "tests/support/mutants.h"

namespace rulesmith::test {
namespace {

std::vector<Value> shifted(const Value& value) {
  switch (value.kind()) {
    case SortKind::Bool: return {!value.boolean()};
    case SortKind::String: return {value.string() + U"A"};
    case SortKind::Float: return {-value.floating(), Float::nan(value.floating().format())};
    case SortKind::RoundingMode:
      return {value.mode() == kRoundingModes.back() ? kRoundingModes.front()
                                                    : kRoundingModes.back()};
    default:
      return {Value::of_number(value.sort(), value.number() + 1),
              Value::of_number(value.sort(), value.number() - 1)};
  }
}

/// Changes `part` in each way in turn, and calls `keep` while it is changed.
void mutate(Pattern& part, absl::FunctionRef<void()> keep) {
  if (part.is(Pattern::Kind::Constant)) {
    const Value original = part.value;
    for (const Value& other : shifted(original)) {
      part.value = other;
      keep();
    }
    part.value = original;
  }
  const bool has_order = part.is(Pattern::Kind::Application) && !info(part.op).is(kCommutative);
  for (size_t i = 1; i < part.children.size() && has_order; ++i) {
    if (part.children[i - 1] == part.children[i]) continue;
    std::swap(part.children[i - 1], part.children[i]);
    keep();
    std::swap(part.children[i - 1], part.children[i]);
  }
  for (Pattern& child : part.children) mutate(child, keep);
}

/// As `mutate`, for `substitutions_in`.
void substitute_in(const RewriteRule& rule, Pattern& part, absl::FunctionRef<void()> keep) {
  const Op op = part.op;
  for (const OpInfo& other : all_operators()) {
    const bool fits = other.signature == info(op).signature && other.arity == info(op).arity &&
                      other.is(kAssociative) == info(op).is(kAssociative);
    if (!part.is(Pattern::Kind::Application) || other.op == op || !fits) continue;
    part.op = other.op;
    keep();
  }
  part.op = op;

  const uint32_t parameter = part.parameter;
  for (uint32_t other = 0; other < rule.parameters.size() && part.is(Pattern::Kind::Parameter);
       ++other) {
    const Parameter& own = rule.parameters[parameter];
    const Parameter& candidate = rule.parameters[other];
    const bool fits = own.sort.name() == candidate.sort.name() && own.is_list == candidate.is_list;
    if (other == parameter || !fits) continue;
    part.parameter = other;
    keep();
  }
  part.parameter = parameter;
  for (Pattern& child : part.children) substitute_in(rule, child, keep);
}

}  // namespace

std::vector<RewriteRule> mutants_of(RewriteRule rule) {
  std::vector<RewriteRule> mutants;
  const auto keep = [&] { mutants.push_back(rule); };
  mutate(rule.lhs, keep);
  mutate(rule.rhs, keep);
  if (!rule.condition) return mutants;

  mutate(*rule.condition, keep);
  for (size_t dropped = 0; dropped < rule.conjuncts().size(); ++dropped) {
    Pattern& condition = mutants.emplace_back(rule).condition.value();
    (condition.applies(Op::And) ? condition.children[dropped] : condition) =
        Pattern::constant(true);
  }
  return mutants;
}

std::vector<RewriteRule> substitutions_in(RewriteRule rule) {
  std::vector<RewriteRule> mutants;
  const auto keep = [&] { mutants.push_back(rule); };
  substitute_in(rule, rule.lhs, keep);
  substitute_in(rule, rule.rhs, keep);
  if (rule.condition) substitute_in(rule, *rule.condition, keep);
  return mutants;
}

}  // namespace rulesmith::test
