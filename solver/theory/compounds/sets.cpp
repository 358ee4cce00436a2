#include "solver/theory/compounds/sets.h"

#include <algorithm>

// Facts about memberships are built by `terms_.make`, which does not rewrite. The rewriter would
// fold the membership of a constant in a constant set, and `check` needs a node for each.

namespace rulesmith {

void Sets::add_value(TermId term) {
  Family& family = family_of(terms_.sort(term));
  family.sets.push_back(term);
  for (const TermId element : family.elements) define_at(term, element);
  if (terms_.op(term) == Op::SetSingleton) add_element(terms_.argument(term, 0));
  if (!terms_.is_constant(term)) return;
  for (const Value& element : terms_.value(term).compound().parts())
    add_element(terms_.constant(element));
}

void Sets::add_application(TermId term) {
  const Op op = terms_.op(term);
  const Terms arguments = terms_.arguments(term);
  if (op == Op::SetMember) add_element(arguments[0]);
  if (op == Op::SetCard) bound_cardinality(term);
  if (op == Op::SetChoose)
    base_.state(terms_.make(Op::Or, {is_empty(arguments[0]), member(term, arguments[0])}));
  if (op != Op::Equal) return;
  const TermId witness = terms_.variable("@differ", terms_.sort(arguments[0]).element());
  const TermId differ =
      terms_.make(Op::Xor, {member(witness, arguments[0]), member(witness, arguments[1])});
  base_.state(terms_.make(Op::Or, {term, differ}));
}

void Sets::add_element(TermId element) {
  const bool is_new = named_.insert(element).second;
  if (!is_new) return;
  Family& family = family_of(Sort::set(terms_.sort(element)));
  family.elements.push_back(element);
  for (const TermId set : family.sets) define_at(set, element);
}

void Sets::define_at(TermId set, TermId element) {
  base_.search.meter.tick();
  const Op op = terms_.op(set);
  const TermId is_member = member(element, set);
  base_.pending.terms.push_back(is_member);

  TermList parts;
  if (op == Op::SetUnion || op == Op::SetInter || op == Op::SetMinus) {
    for (const TermId operand : terms_.arguments(set)) parts.push_back(member(element, operand));
    if (op == Op::SetMinus) parts.back() = terms_.make(Op::Not, {parts.back()});
  } else if (op == Op::SetSingleton) {
    parts.push_back(base_.equal(element, terms_.argument(set, 0)));
  } else if (op == Op::Constant) {
    parts.push_back(terms_.constant(false));
    for (const Value& each : terms_.value(set).compound().parts())
      parts.push_back(base_.equal(element, terms_.constant(each)));
  } else {
    return;
  }
  const Op connective = op == Op::SetInter || op == Op::SetMinus ? Op::And : Op::Or;
  const TermId meaning = parts.size() == 1 ? parts[0] : terms_.make(connective, parts);
  base_.state(terms_.make(Op::Not, {terms_.make(Op::Xor, {is_member, meaning})}));
}

/// States that only the empty set has no element, and how the count follows from other counts.
void Sets::bound_cardinality(TermId count) {
  const TermId set = terms_.argument(count, 0);
  const TermId zero = base_.integer(0);
  base_.state(base_.make(Op::Ge, {count, zero}));
  base_.state(base_.equal(base_.equal(count, zero), is_empty(set)));

  const Op op = terms_.op(set);
  if (op == Op::SetSingleton) base_.state(base_.equal(count, base_.integer(1)));
  if (op != Op::SetUnion && op != Op::SetMinus && op != Op::SetInter) return;
  const auto card = [&](TermId other) { return base_.make(Op::SetCard, {other}); };
  const Terms operands = terms_.arguments(set);
  if (op == Op::SetInter) {
    for (const TermId operand : operands) base_.state(base_.make(Op::Le, {count, card(operand)}));
    return;
  }
  // An intersection with a union brings no further count of a union, so this ends.
  const TermId first = operands[0];
  const TermId rest = operands.size() == 2 ? operands[1] : terms_.make(op, operands.subspan(1));
  const TermId common = card(base_.make(Op::SetInter, {first, rest}));
  TermId total = base_.make(Op::Sub, {card(first), common});
  if (op == Op::SetUnion) total = base_.make(Op::Add, {total, card(rest)});
  base_.state(base_.equal(count, total));
}

void Sets::check(uint32_t depth, std::vector<Value>& values) {
  for (const auto& [key, family] : families_) {
    if (key.first != depth) continue;
    base_.search.meter.tick(family.sets.size() * family.elements.size());
    const auto is_in = [&](TermId element, TermId set) {
      return base_.value_of(member(element, set), values).boolean();
    };

    // Elements with one value must be in the same sets.
    std::map<Value, TermId> named;
    for (const TermId element : family.elements) {
      const TermId twin = named.try_emplace(base_.value_of(element, values), element).first->second;
      const auto agree = [&](TermId set) { return is_in(element, set) == is_in(twin, set); };
      if (!std::ranges::all_of(family.sets, agree)) base_.search.split(twin, element);
    }

    for (const TermId set : family.sets) {
      std::vector<Value> members;
      for (const auto& [value, element] : named) {
        if (is_in(element, set)) members.push_back(value);
      }
      values[base_.egraph.find(set)] = Compound::collection(terms_.sort(set), std::move(members));
    }
  }
}

}  // namespace rulesmith
