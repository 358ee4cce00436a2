#include "solver/rewriter/engine/directed_rule.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace rulesmith {
namespace {

using Kind = Pattern::Kind;

Pattern new_parameter(RewriteRule& rule, bool is_list = false) {
  rule.parameters.push_back({"", {GradualSort::Family::Any}, is_list});
  return Pattern::of_parameter(rule.parameters.size() - 1);
}

bool is_leaf(const Pattern& pattern) {
  return pattern.is(Kind::Parameter) || pattern.is(Kind::Constant);
}

/// Puts `replacement` in place of `part`, and adds the equality of the two to `conditions`.
void replace_part(Pattern& part, const Pattern& replacement, std::vector<Pattern>& conditions) {
  conditions.push_back(Pattern::apply(Op::Equal, {replacement, part}));
  part = replacement;
}

/// Replaces each part of `pattern` that would have to be computed by a new parameter.
void name_computed_parts(RewriteRule& rule, Pattern& pattern, std::vector<Pattern>& conditions) {
  if (pattern.is(Kind::Width) || pattern.is(Kind::Empty)) {
    replace_part(pattern, new_parameter(rule), conditions);
    return;
  }
  if (pattern.is(Kind::Bits)) {
    Pattern& width = pattern.children[1];
    if (!is_leaf(width)) replace_part(width, new_parameter(rule), conditions);
    if (is_leaf(pattern.children[0])) return;
    // The whole constants are compared, since different numbers can give the same bits.
    const Pattern matched{.kind = Kind::Bits, .children = {new_parameter(rule), width}};
    replace_part(pattern, matched, conditions);
    return;
  }
  for (size_t i = 0; i < pattern.children.size(); ++i) {
    Pattern& child = pattern.children[i];
    const bool is_computed_index = i < pattern.index_count() && !is_leaf(child);
    if (is_computed_index) replace_part(child, new_parameter(rule), conditions);
    name_computed_parts(rule, child, conditions);
  }
}

void add_binding_constants(const Pattern& pattern, std::vector<const Pattern*>& found) {
  if (pattern.is(Kind::Bits) && pattern.children[0].is(Kind::Parameter)) found.push_back(&pattern);
  if (!pattern.is(Kind::Application)) return;
  for (const Pattern& argument : pattern.arguments()) add_binding_constants(argument, found);
}

/// Lets a rule for an associative operator apply to some of the operands of a longer application:
/// (f a b) -> r becomes (f before a b after) -> (f before r after). One list is enough if the
/// operator is commutative.
void add_context_lists(RewriteRule& rule) {
  std::vector<Pattern>& operands = rule.lhs.children;
  const auto is_list = [&](const Pattern& operand) { return rule.is_list(operand); };
  const OpInfo& row = info(rule.lhs.op);
  if (!row.is(kAssociative) || std::ranges::any_of(operands, is_list)) return;

  const Pattern after = new_parameter(rule, /*is_list=*/true);
  operands.push_back(after);
  rule.rhs = Pattern::apply(row.op, {std::move(rule.rhs), after});
  if (row.is(kCommutative)) return;

  const Pattern before = new_parameter(rule, /*is_list=*/true);
  operands.insert(operands.begin(), before);
  rule.rhs.children.insert(rule.rhs.children.begin(), before);
}

/// The occurrences in `pattern` of parameters that are not `bound`.
std::vector<uint32_t> unbound_in(const Pattern& pattern, const std::vector<bool>& bound) {
  std::vector<uint32_t> found;
  pattern.for_each([&](const Pattern& part) {
    if (part.is(Kind::Parameter) && !bound[part.parameter]) found.push_back(part.parameter);
  });
  return found;
}

/// `condition` as a premise, if that needs only parameters that are `bound`.
std::optional<DirectedRule::Premise> as_premise(const Pattern& condition,
                                                const std::vector<bool>& bound) {
  using Premise = DirectedRule::Premise;
  if (unbound_in(condition, bound).empty()) return Premise{std::nullopt, condition};
  for (const auto [parameter, value] : definitions_in(condition)) {
    if (unbound_in(*value, bound).empty()) return Premise{parameter, *value};
  }
  return std::nullopt;
}

/// Whether a conjunct is there only because RARE has no other way to say it: it makes two widths
/// equal, or gives a parameter a constant string.
bool is_only_spelling(const RewriteRule& rule, const Pattern& conjunct) {
  if (!conjunct.applies(Op::Equal)) return false;
  const std::vector<bool> none_bound(rule.parameters.size());
  const auto is_width = [](const Pattern& side) { return side.is(Kind::Width); };
  const auto is_constant_string = [&](const Definition& definition) {
    return rule.parameters[definition.parameter].sort.sort == Sort::string() &&
           unbound_in(*definition.value, none_bound).empty();
  };
  return std::ranges::all_of(conjunct.children, is_width) ||
         std::ranges::any_of(definitions_in(conjunct), is_constant_string);
}

/// A hash for each symbol of `side`, sorted. All parameters count as one symbol.
std::vector<uint64_t> symbols_of(const Pattern& side) {
  std::vector<uint64_t> hashes;
  side.for_each([&](const Pattern& part) {
    const uint64_t head = mix(static_cast<uint64_t>(part.kind), static_cast<uint64_t>(part.op));
    hashes.push_back(mix(head, part.value.hash()));
  });
  std::ranges::sort(hashes);
  return hashes;
}

}  // namespace

DirectedRule::DirectedRule(RewriteRule given, bool reversed) : rule(std::move(given)) {
  std::vector<Pattern> conditions;
  for (const Pattern* conjunct : rule.conjuncts()) conditions.push_back(*conjunct);
  rule.condition.reset();
  if (reversed) {
    // The rule holds only for the values that its own left side can match.
    for (const Pattern* bits : binding_constants(rule.lhs)) conditions.push_back(fits_width(*bits));
    std::swap(rule.lhs, rule.rhs);
  }
  name_computed_parts(rule, rule.lhs, conditions);
  add_context_lists(rule);

  std::vector<bool> bound(rule.parameters.size());
  for (const uint32_t parameter : unbound_in(rule.lhs, bound)) bound[parameter] = true;

  // Take the first condition that is ready. A definition may make earlier ones ready, so start
  // again.
  auto next = conditions.begin();
  while (next != conditions.end()) {
    std::optional<Premise> premise = as_premise(*next, bound);
    if (!premise) {
      ++next;
      continue;
    }
    if (premise->defines) bound[*premise->defines] = true;
    premises.push_back(std::move(*premise));
    conditions.erase(next);
    next = conditions.begin();
  }

  unbound = unbound_in(rule.rhs, bound);
  for (const Pattern& condition : conditions) {
    premises.push_back({std::nullopt, condition});
    for (const uint32_t parameter : unbound_in(condition, bound)) unbound.push_back(parameter);
  }
  std::ranges::sort(unbound);
  unbound.erase(std::unique(unbound.begin(), unbound.end()), unbound.end());
}

std::vector<const Pattern*> binding_constants(const Pattern& lhs) {
  std::vector<const Pattern*> found;
  add_binding_constants(lhs, found);
  return found;
}

Pattern fits_width(const Pattern& bits) {
  assert(bits.is(Kind::Bits));
  return Pattern::apply(Op::Equal, {bits.children[0], Pattern::apply(Op::BvToNat, {bits})});
}

bool is_permutative(const RewriteRule& rule) {
  // Any other condition may be what orients the rule.
  const auto is_spelling = [&](const Pattern* conjunct) {
    return is_only_spelling(rule, *conjunct);
  };
  return std::ranges::all_of(rule.conjuncts(), is_spelling) &&
         symbols_of(rule.lhs) == symbols_of(rule.rhs);
}

}  // namespace rulesmith
