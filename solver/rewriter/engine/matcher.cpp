#include "solver/rewriter/engine/matcher.h"

#include <algorithm>
#include <cassert>

#include "solver/term/sort_rules.h"

namespace rulesmith {
namespace {

size_t count_lists(const RewriteRule& rule, const Pattern& pattern) {
  return static_cast<size_t>(std::ranges::count_if(
      pattern.children, [&](const Pattern& child) { return rule.is_list(child); }));
}

/// Whether the associative operator of `row` has operands of `sort`.
bool takes(const OpInfo& row, Sort sort) {
  const char letter = row.parameters().front();
  if (const std::optional<Sort> fixed = fixed_sort(letter)) return sort == *fixed;
  if (letter == row.collection_letter())
    return sort.is(letter == 'Q' ? SortKind::Seq : SortKind::Set);
  assert(letter == 'N' || row.theory == Theory::BitVec);
  return letter == 'N' ? sort.is_numeric() : sort.is(SortKind::BitVec);
}

/// If `operands` has all of `taken`, calls `next` with the others, in their order.
bool without(Terms taken, Terms operands, absl::FunctionRef<bool(Terms)> next) {
  TermList others(operands.begin(), operands.end());
  for (const TermId term : taken) {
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

/// Returns whether there was any work left to spend.
bool Matcher::spend_work() {
  --work_left_;
  return work_left_ >= 0;
}

bool Matcher::match(const Pattern& pattern, TermId term, Next next) {
  if (!spend_work()) return false;
  switch (pattern.kind) {
    case Pattern::Kind::Parameter: return bind(pattern.parameter, term, next);
    case Pattern::Kind::Constant:
      return terms_.is_constant(term) && terms_.value(term) == pattern.value && next();
    case Pattern::Kind::Bits:
      return terms_.is_constant(term) && terms_.sort(term).is(SortKind::BitVec) &&
             match_bits(pattern, terms_.value(term).bits(), next);
    case Pattern::Kind::Application:
      if (terms_.op(term) != pattern.op && !may_be_only_operand(pattern, term)) return false;
      if (has_hidden_indices(pattern.op) && terms_.head(term) != pattern.fixed_head()) return false;
      return match_indices(pattern, terms_.head(term), 0,
                           [&] { return match_operands(pattern, term, next); });
    case Pattern::Kind::Width:
    case Pattern::Kind::Empty: break;
  }
  assert(false && "a DirectedRule has turned computed parts into premises");
  return false;
}

bool Matcher::may_be_only_operand(const Pattern& pattern, TermId term) const {
  return may_collapse(rule_, pattern) && takes(info(pattern.op), terms_.sort(term));
}

bool Matcher::bind(uint32_t parameter, TermId term, Next next) {
  Binding& binding = bindings_[parameter];
  if (binding.is_bound) return binding.terms.front() == term && next();
  const Parameter& declared = rule_.parameters[parameter];
  if (!declared.sort.admits(terms_.sort(term))) return false;
  if (declared.is_constant && constness_of(terms_, term) == Constness::Variable) return false;
  binding.terms.assign(1, term);
  binding.is_bound = true;
  const bool has_stopped = next();
  binding.is_bound = false;
  return has_stopped;
}

bool Matcher::match_number(const Pattern& pattern, const Integer& number, Next next) {
  return match(pattern, terms_.constant(number), next);
}

/// Matches `(@bv value width)`. A numeral as the value matches modulo 2^width, so -1 matches all
/// ones. A parameter takes the unsigned value.
bool Matcher::match_bits(const Pattern& pattern, const BitVector& bits, Next next) {
  const Pattern& value = pattern.children[0];
  const auto match_width = [&] { return match_number(pattern.children[1], bits.width(), next); };
  if (!value.is(Pattern::Kind::Constant)) {
    return match_number(value, bits.as_unsigned(), match_width);
  }
  return value.value.kind() == SortKind::Int &&
         BitVector(bits.width(), value.value.integer()) == bits && match_width();
}

/// Matches the indices from `position` on.
bool Matcher::match_indices(const Pattern& pattern, Operator head, size_t position, Next next) {
  if (position == pattern.index_count()) return next();
  return match_number(pattern.children[position], head.indices[position],
                      [&] { return match_indices(pattern, head, position + 1, next); });
}

/// A term with another operator than the pattern's counts as the only operand.
bool Matcher::match_operands(const Pattern& pattern, TermId term, Next next) {
  const OpInfo& row = info(pattern.op);
  const Terms operands = terms_.op(term) == pattern.op ? terms_.arguments(term) : Terms(&term, 1);
  if (!row.is(kAssociative) && operands.size() != pattern.arguments().size()) return false;

  const bool may_group = row.is(kAssociative) && count_lists(rule_, pattern) == 0;
  const Parent parent{pattern.op, terms_.sort(term), may_group};
  if (!row.is(kCommutative)) return match_in_order(parent, pattern.arguments(), operands, next);
  absl::InlinedVector<const Pattern*, 6> patterns;
  for (const Pattern& child : pattern.arguments()) patterns.push_back(&child);
  return match_in_any_order(parent, patterns, operands, next);
}

/// Whether `pattern` is a parameter that has no binding yet.
bool Matcher::is_unbound(const Pattern& pattern) const {
  return pattern.is(Pattern::Kind::Parameter) && !bindings_[pattern.parameter].is_bound;
}

/// The operands of `parent` that `pattern` must take, if it is a bound list, or is bound to an
/// application that would have been flattened into `parent`. Otherwise none.
Terms Matcher::bound_operands(const Parent& parent, const Pattern& pattern) const {
  if (!pattern.is(Pattern::Kind::Parameter) || is_unbound(pattern)) return {};
  const TermList& bound = bindings_[pattern.parameter].terms;
  if (rule_.is_list(pattern)) return bound;
  const bool is_flattened = info(parent.op).is(kAssociative) && terms_.op(bound[0]) == parent.op;
  return is_flattened ? terms_.arguments(bound[0]) : Terms();
}

/// Binds a list to `operands`, or an ordinary parameter to their application.
bool Matcher::bind_several(const Parent& parent, const Pattern& parameter, Terms operands,
                           Next next) {
  assert(is_unbound(parameter));
  if (!spend_work()) return false;
  if (!rule_.is_list(parameter)) {
    return bind(parameter.parameter, terms_.make(parent.op, operands), next);
  }

  const GradualSort& sort = rule_.parameters[parameter.parameter].sort;
  const auto is_admitted = [&](TermId term) { return sort.admits(terms_.sort(term)); };
  if (!std::ranges::all_of(operands, is_admitted)) return false;
  // Even an empty list has a sort of its family, since it gives that to the identity of an
  // operator.
  const Sort own_sort = sort.family == GradualSort::Family::Exact ? sort.sort : parent.sort;
  if (!sort.admits(own_sort)) return false;
  Binding& binding = bindings_[parameter.parameter];
  binding = {.terms = {operands.begin(), operands.end()}, .sort = own_sort, .is_bound = true};
  const bool has_stopped = next();
  binding.is_bound = false;
  return has_stopped;
}

bool Matcher::match_in_order(const Parent& parent, std::span<const Pattern> patterns,
                             Terms operands, Next next) {
  if (patterns.empty()) return operands.empty() && next();
  const Pattern& first = patterns.front();
  const bool is_list = rule_.is_list(first);
  const auto match_rest_after = [&](size_t count) {
    return match_in_order(parent, patterns.subspan(1), operands.subspan(count), next);
  };

  // The first pattern may take one operand,
  if (!is_list && !operands.empty()) {
    if (match(first, operands.front(), [&] { return match_rest_after(1); })) return true;
  }

  // or those that it is bound to,
  if (!is_unbound(first)) {
    const Terms bound = bound_operands(parent, first);
    if (!is_list && bound.empty()) return false;
    return bound.size() <= operands.size() &&
           std::ranges::equal(bound, operands.first(bound.size())) &&
           match_rest_after(bound.size());
  }

  // or any other number of them. The last pattern has to take all that are left.
  if (!is_list && !parent.may_group) return false;
  size_t count = is_list ? 0 : 2;
  if (patterns.size() == 1) count = std::max(count, operands.size());
  for (; count <= operands.size() && work_left_ > 0; ++count) {
    const auto match_rest = [&] { return match_rest_after(count); };
    if (bind_several(parent, first, operands.first(count), match_rest)) return true;
  }
  return false;
}

/// How much choice a pattern has among operands. It is a rank, and not a count.
int Matcher::freedom_of(const Pattern& pattern) const {
  if (!pattern.is(Pattern::Kind::Parameter)) return 1;
  if (!is_unbound(pattern)) return 0;
  return rule_.is_list(pattern) ? 3 : 2;
}

bool Matcher::match_in_any_order(const Parent& parent, Patterns patterns, Terms operands,
                                 Next next) {
  if (patterns.empty()) return operands.empty() && next();

  // The pattern with the least choice goes first, so that an unbound list gets what is left.
  absl::InlinedVector<const Pattern*, 6> remaining(patterns.begin(), patterns.end());
  const auto freedom = [&](const Pattern* pattern) { return freedom_of(*pattern); };
  const auto* chosen = std::ranges::min_element(remaining, {}, freedom);
  const Pattern& first = **chosen;
  remaining.erase(chosen);
  const bool is_list = rule_.is_list(first);
  const auto match_rest = [&](Terms others) {
    return match_in_any_order(parent, remaining, others, next);
  };

  // It may take all the operands,
  const bool must_group = parent.may_group && remaining.empty() && operands.size() > 1;
  if (is_unbound(first) && (is_list || must_group)) {
    return bind_several(parent, first, operands, [&] { return match_rest({}); });
  }

  // or any one,
  for (size_t i = 0; i < operands.size() && !is_list; ++i) {
    const auto match_others = [&] { return without(operands.subspan(i, 1), operands, match_rest); };
    if (match(first, operands[i], match_others)) return true;
  }

  // or those that it is bound to.
  const Terms bound = bound_operands(parent, first);
  return (is_list || !bound.empty()) && without(bound, operands, match_rest);
}

}  // namespace rulesmith
