#include "enumerator/check/repair/wording.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

namespace rulesmith::repair {
namespace {

/// The four comparisons of one order.
struct OrderOperators {
  Op less;
  Op at_most;
  Op greater;
  Op at_least;
};
constexpr std::array<OrderOperators, 3> kOrders{{{Op::Lt, Op::Le, Op::Gt, Op::Ge},
                                                 {Op::BvUlt, Op::BvUle, Op::BvUgt, Op::BvUge},
                                                 {Op::BvSlt, Op::BvSle, Op::BvSgt, Op::BvSge}}};

int symbols_of_literal(const Value& value) {
  if (!value.sort().is_numeric()) return 1;
  const Rational number = value.number();
  return (number.is_integer() ? 1 : 3) + (number.sign() < 0 ? 1 : 0);
}

/// A hash that a formula shares with its negation, and a term with its commuted forms.
uint64_t hash_of_shape(const Pattern& pattern) {
  if (pattern.applies(Op::Not)) return hash_of_shape(pattern.children[0]);
  std::vector<uint64_t> children;
  for (const Pattern& child : pattern.children) {
    // Only the outermost negation is ignored.
    const bool is_negated = child.applies(Op::Not);
    children.push_back(mix(hash_of_shape(child), is_negated ? 1 : 0));
  }

  Op op = pattern.op == Op::Distinct ? Op::Equal : pattern.op;
  for (const OrderOperators& order : kOrders) {
    const bool is_reversed = op == order.greater || op == order.at_most;
    if (is_reversed) std::ranges::reverse(children);
    if (is_reversed || op == order.at_least) op = order.less;
  }
  if (info(op).is(kCommutative)) std::ranges::sort(children);

  uint64_t hash = mix(static_cast<uint64_t>(pattern.kind), static_cast<uint64_t>(op));
  hash = mix(mix(hash, pattern.parameter), pattern.value.hash());
  for (const uint64_t child : children) hash = mix(hash, child);
  return hash;
}

}  // namespace

int count_symbols(const Pattern& pattern) {
  if (pattern.is(Pattern::Kind::Constant)) return symbols_of_literal(pattern.value);
  if (pattern.is(Pattern::Kind::Bits)) return count_symbols(pattern.children[0]);
  int count = pattern.index_count() > 0 ? 2 : 1;
  for (const Pattern& child : pattern.children) count += count_symbols(child);
  return count;
}

Pattern negation_of(const Pattern& formula) {
  if (formula.applies(Op::Not)) return formula.children[0];
  if (formula.children.size() == 2) {
    if (formula.applies(Op::Equal)) return Pattern::apply(Op::Distinct, formula.children);
    if (formula.applies(Op::Distinct)) return Pattern::apply(Op::Equal, formula.children);
    for (const OrderOperators& order : kOrders) {
      if (formula.applies(order.less)) return Pattern::apply(order.at_least, formula.children);
      if (formula.applies(order.at_most)) return Pattern::apply(order.greater, formula.children);
      if (formula.applies(order.greater)) return Pattern::apply(order.at_most, formula.children);
      if (formula.applies(order.at_least)) return Pattern::apply(order.less, formula.children);
    }
  }
  return Pattern::apply(Op::Not, {formula});
}

Pattern joined(Op connective, std::vector<Pattern> operands) {
  assert(connective == Op::And || connective == Op::Or);
  std::vector<Pattern> flat;
  for (Pattern& operand : operands) {
    if (operand.applies(connective)) {
      flat.insert(flat.end(), operand.children.begin(), operand.children.end());
    } else {
      flat.push_back(std::move(operand));
    }
  }
  if (flat.empty()) return Pattern::constant(connective == Op::And);
  if (flat.size() == 1) return std::move(flat[0]);
  return Pattern::apply(connective, std::move(flat));
}

const Pattern& rewritten_side(const RewriteRule& rule) {
  return rule.lhs.children.empty() ? rule.rhs : rule.lhs;
}

bool restates(const RewriteRule& rule, const Pattern& condition) {
  const Pattern& side = rewritten_side(rule);
  const uint64_t repeated = side.children.empty()
                                ? hash_of_shape(Pattern::apply(Op::Equal, {rule.lhs, rule.rhs}))
                                : hash_of_shape(side);
  bool found = false;
  condition.for_each([&](const Pattern& part) {
    found |= !part.children.empty() && hash_of_shape(part) == repeated;
  });
  return found;
}

bool decides_formula(const RewriteRule& rule) {
  return rule.rhs.is(Pattern::Kind::Constant) && rule.rhs.value.kind() == SortKind::Bool;
}

int symbols_of_equation(const RewriteRule& rule) {
  return count_symbols(rule.lhs) + (decides_formula(rule) ? 0 : 1 + count_symbols(rule.rhs));
}

bool reads_like_condition(const RewriteRule& rule) {
  constexpr std::array kSums{Op::Add, Op::Sub, Op::Neg, Op::BvAdd, Op::BvSub, Op::BvNeg};
  bool is_plain = true;
  const auto visit = [&](const Pattern& part) {
    if (part.children.empty() || std::ranges::count(kSums, part.op) > 0) return;
    is_plain &= part.is(Pattern::Kind::Application) && info(part.op).signature.ends_with('B');
  };
  rule.lhs.for_each(visit);
  rule.rhs.for_each(visit);
  return is_plain;
}

}  // namespace rulesmith::repair
