#include "solver/rewriter/engine/matcher.h"

#include <algorithm>

namespace rulesmith {
namespace {

size_t count_lists(const RewriteRule& rule, const Pattern& pattern) {
  return static_cast<size_t>(std::ranges::count_if(
      pattern.children, [&](const Pattern& child) { return rule.is_list(child); }));
}

/// Takes `known` out of `operands`, and gives the others to `next` in their order.
bool take_known(Terms known, Terms operands, absl::FunctionRef<bool(Terms)> next) {
  TermList others(operands.begin(), operands.end());
  for (const TermId term : known) {
    const auto* found = std::ranges::find(others, term);
    if (found == others.end()) return false;
    others.erase(found);
  }
  return next(others);
}

}  // namespace

bool may_collapse(const RewriteRule& rule, const Pattern& pattern) {
  return info(pattern.op).is(kAssociative) &&
         pattern.children.size() <= count_lists(rule, pattern) + 1;
}

bool Matcher::match(const Pattern& pattern, TermId term, Next next) {
  --steps_left_;
  if (steps_left_ < 0) return false;
  switch (pattern.kind) {
    case Pattern::Kind::Parameter: return bind(pattern.parameter, term, next);
    case Pattern::Kind::Constant:
      return terms_.is_constant(term) && terms_.value(term) == pattern.value && next();
    case Pattern::Kind::Bits:
      return terms_.is_constant(term) && terms_.sort(term).is(SortKind::BitVec) &&
             match_bits(pattern, terms_.value(term).bits(), next);
    default: break;
  }
  if (terms_.op(term) != pattern.op && !may_collapse(rule_, pattern)) return false;
  return match_indices(pattern, terms_.head(term), 0,
                       [&] { return match_operands(pattern, term, next); });
}

bool Matcher::bind(uint32_t parameter, TermId term, Next next) {
  Binding& binding = bindings_[parameter];
  if (binding.is_bound) return binding.terms.front() == term && next();
  if (!rule_.parameters[parameter].sort.admits(terms_.sort(term))) return false;
  binding.terms.assign(1, term);
  binding.is_bound = true;
  const bool stopped = next();
  binding.is_bound = false;
  return stopped;
}

bool Matcher::match_number(const Pattern& pattern, const Integer& number, Next next) {
  return match(pattern, terms_.constant(number), next);
}

/// A numeral stands for all numbers of its remainder, but a parameter takes the unsigned value.
bool Matcher::match_bits(const Pattern& pattern, const BitVector& bits, Next next) {
  const Pattern& value = pattern.children[0];
  const auto width_matches = [&] { return match_number(pattern.children[1], bits.width(), next); };
  if (!value.is(Pattern::Kind::Constant))
    return match_number(value, bits.as_unsigned(), width_matches);
  return value.value.kind() == SortKind::Int &&
         BitVector(bits.width(), value.value.integer()) == bits && width_matches();
}

bool Matcher::match_indices(const Pattern& pattern, Operator head, size_t position, Next next) {
  if (position == pattern.index_count()) return next();
  return match_number(pattern.children[position], head.indices[position],
                      [&] { return match_indices(pattern, head, position + 1, next); });
}

bool Matcher::match_operands(const Pattern& pattern, TermId term, Next next) {
  const OpInfo& row = info(pattern.op);
  const Terms operands = terms_.op(term) == pattern.op ? terms_.arguments(term) : Terms(&term, 1);
  if (!row.is(kAssociative) && operands.size() != pattern.arguments().size()) return false;
  const Parent parent{pattern.op, terms_.sort(term),
                      row.is(kAssociative) && count_lists(rule_, pattern) == 0};
  if (!row.is(kCommutative)) return match_in_order(parent, pattern.arguments(), operands, next);
  absl::InlinedVector<const Pattern*, 6> patterns;
  for (const Pattern& child : pattern.arguments()) patterns.push_back(&child);
  return match_in_any_order(parent, patterns, operands, next);
}

bool Matcher::is_open(const Pattern& pattern) const {
  return pattern.is(Pattern::Kind::Parameter) && !bindings_[pattern.parameter].is_bound;
}

/// The operands that a bound parameter has become, if it was flattened into `parent`.
Terms Matcher::known_operands(const Parent& parent, const Pattern& parameter) const {
  if (!parameter.is(Pattern::Kind::Parameter) || is_open(parameter)) return {};
  const TermList& bound = bindings_[parameter.parameter].terms;
  if (rule_.is_list(parameter)) return bound;
  const bool flattens = info(parent.op).is(kAssociative) && terms_.op(bound[0]) == parent.op;
  return flattens ? terms_.arguments(bound[0]) : Terms();
}

bool Matcher::bind_several(const Parent& parent, const Pattern& parameter, Terms operands,
                           Next next) {
  --steps_left_;
  if (steps_left_ < 0) return false;
  if (!rule_.is_list(parameter))
    return bind(parameter.parameter, terms_.make(parent.op, operands), next);
  const GradualSort& sort = rule_.parameters[parameter.parameter].sort;
  const auto admitted = [&](TermId term) { return sort.admits(terms_.sort(term)); };
  if (!std::ranges::all_of(operands, admitted)) return false;
  Binding& binding = bindings_[parameter.parameter];
  binding = {{operands.begin(), operands.end()}, parent.sort, true};
  const bool stopped = next();
  binding.is_bound = false;
  return stopped;
}

bool Matcher::match_in_order(const Parent& parent, std::span<const Pattern> patterns,
                             Terms operands, Next next) {
  if (patterns.empty()) return operands.empty() && next();
  const Pattern& first = patterns.front();
  const auto rest_after = [&](size_t count) {
    return match_in_order(parent, patterns.subspan(1), operands.subspan(count), next);
  };
  const bool is_list = rule_.is_list(first);
  if (!is_list && !operands.empty() &&
      match(first, operands.front(), [&] { return rest_after(1); }))
    return true;
  if (!is_open(first)) {
    const Terms known = known_operands(parent, first);
    return (is_list || !known.empty()) && known.size() <= operands.size() &&
           std::ranges::equal(known, operands.first(known.size())) && rest_after(known.size());
  }
  if (!is_list && !parent.groups) return false;
  const size_t least =
      std::max<size_t>(is_list ? 0 : 2, patterns.size() == 1 ? operands.size() : 0);
  for (size_t count = least; count <= operands.size() && steps_left_ > 0; ++count) {
    if (bind_several(parent, first, operands.first(count), [&] { return rest_after(count); }))
      return true;
  }
  return false;
}

bool Matcher::match_in_any_order(const Parent& parent, Patterns patterns, Terms operands,
                                 Next next) {
  if (patterns.empty()) return operands.empty() && next();
  // The pattern that leaves the least choice goes first, so that open lists get what remains.
  const auto freedom = [&](const Pattern* pattern) {
    if (!pattern->is(Pattern::Kind::Parameter)) return 1;
    return is_open(*pattern) ? (rule_.is_list(*pattern) ? 3 : 2) : 0;
  };
  absl::InlinedVector<const Pattern*, 6> remaining(patterns.begin(), patterns.end());
  const auto* chosen = std::ranges::min_element(remaining, {}, freedom);
  const Pattern& first = **chosen;
  remaining.erase(chosen);
  const auto rest = [&](Terms others) {
    return match_in_any_order(parent, remaining, others, next);
  };
  const bool is_list = rule_.is_list(first);
  if (is_open(first) && (is_list || (parent.groups && remaining.empty() && operands.size() > 1))) {
    return bind_several(parent, first, operands, [&] { return rest({}); });
  }
  for (size_t i = 0; i < operands.size() && !is_list; ++i) {
    if (match(first, operands[i],
              [&] { return take_known(operands.subspan(i, 1), operands, rest); }))
      return true;
  }
  const Terms known = known_operands(parent, first);
  return (is_list || !known.empty()) && take_known(known, operands, rest);
}

}  // namespace rulesmith
