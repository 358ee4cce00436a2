#include "solver/smt/combination.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <map>
#include <span>
#include <utility>

#include <absl/container/flat_hash_map.h>

namespace rulesmith {

void Combination::check(const Abstraction* strings) {
  collect_values(strings);
  check_classes();
  for (uint32_t depth = 0; depth <= std::max(arrays_.depth(), compounds_.depth()); ++depth) {
    if (!context_.has_deferred() && depth > 0) arrays_.check(depth, values_);
    if (!context_.has_deferred()) compounds_.check(depth, values_);
  }
  if (!context_.has_deferred()) distinctness_.check(values_);
  if (!context_.has_deferred()) check_functions();
}

/// The value that arithmetic or the SAT solver has for a number, or for a term with bits.
Value Combination::own_value(TermId term) const {
  const Sort sort = terms_.sort(term);
  return sort.is_numeric() ? Value::of_number(sort, arithmetic_.value(term)) : encoder_.value(term);
}

/// Fills `values_`, except for the sorts whose values are made of others. Each class of a sort
/// without a theory gets an element of its own.
void Combination::collect_values(const Abstraction* strings) {
  context_.meter.tick(egraph_.size());
  arithmetic_.choose_infinitesimal();
  values_.resize(egraph_.size());

  absl::flat_hash_map<NodeId, Value> elements;     // By the root of a class.
  absl::flat_hash_map<uint32_t, uint64_t> counts;  // By sort: the number of the next new element.
  // The check of a quantifier has elements of a model as constants. New elements must differ from
  // them.
  for (NodeId node = 0; node < egraph_.size(); ++node) {
    const TermId term = egraph_.term(node);
    if (term == kNoTerm || !terms_.is_constant(term) ||
        !terms_.sort(term).is(SortKind::Uninterpreted))
      continue;
    uint64_t& count = counts[terms_.sort(term).code()];
    count = std::max(count, terms_.value(term).abstract().number + 1);
  }

  for (NodeId node = 0; node < egraph_.size(); ++node) {
    const TermId term = egraph_.term(node);
    if (term == kNoTerm || terms_.sort(term).has_parts()) continue;
    const Sort sort = terms_.sort(term);
    if (sort.is_numeric() || has_bits(sort)) {
      values_[node] = own_value(term);
    } else if (sort == Sort::string()) {
      assert(strings != nullptr);
      values_[node] = strings->value(term);
    } else if (const TermId root = egraph_.term(egraph_.root(node)); terms_.is_constant(root)) {
      values_[node] = terms_.value(root);
    } else {
      const auto [element, is_new] = elements.try_emplace(egraph_.root(node));
      if (is_new) {
        element->second = Value::numbered(sort, counts[sort.code()]);
        ++counts[sort.code()];
      }
      values_[node] = element->second;
    }
  }
}

/// Splits on the equality of two terms that the e-graph has merged but that have different values
/// in their theory.
void Combination::check_classes() {
  for (NodeId node = 0; node < egraph_.size(); ++node) {
    const NodeId other = egraph_.proof_parent(node);
    const TermId term = egraph_.term(node);
    if (other == kNoNode || term == kNoTerm) continue;
    const Sort sort = terms_.sort(term);
    if ((sort.is_numeric() || has_bits(sort)) && values_[node] != values_[other])
      context_.split(term, egraph_.term(other));
  }
}

/// Whether `node` is a call, or has an open result. The model has a table of results for each.
bool Combination::is_tabulated(NodeId node) const {
  if (egraph_.term(node) == kNoTerm) return false;
  const Operator head = terms_.head(egraph_.term(node));
  const std::span<const NodeId> arguments = egraph_.arguments(node);
  if (head.op == Op::Call) return true;
  if (!info(head.op).is(kOpen) || arguments.empty()) return false;
  if (info(head.op).is(kOpenAtZero)) return values_[arguments[1]].number().is_zero();
  return is_open_on(head, argument_values(node));
}

/// The key of `node` in its table. The divisor of a division is zero, and is left out.
std::vector<Value> Combination::argument_values(NodeId node) const {
  std::vector<Value> values;
  for (const NodeId argument : egraph_.arguments(node)) values.push_back(values_[argument]);
  if (info(terms_.op(egraph_.term(node))).is(kOpenAtZero)) values.pop_back();
  return values;
}

/// Finds two applications of a function with equal argument values and different results, and
/// splits on the equalities of the arguments that the e-graph has not merged.
void Combination::check_functions() {
  std::map<std::pair<Operator, std::vector<Value>>, NodeId> first_calls;
  for (NodeId node = 0; node < egraph_.size(); ++node) {
    if (!is_tabulated(node)) continue;
    const Operator head = terms_.head(egraph_.term(node));
    const NodeId first = first_calls.try_emplace({head, argument_values(node)}, node).first->second;
    if (values_[first] == values_[node]) continue;
    for (size_t i = 0; i < egraph_.arguments(node).size(); ++i) {
      const NodeId a = egraph_.arguments(first)[i];
      const NodeId b = egraph_.arguments(node)[i];
      if (egraph_.root(a) != egraph_.root(b)) context_.split(egraph_.term(a), egraph_.term(b));
    }
  }
}

Model Combination::model() const {
  Model model(terms_);
  for (const TermId variable : encoder_.variables()) {
    const NodeId node = egraph_.find(variable);
    model.set(variable, node != kNoNode ? values_[node] : own_value(variable));
  }
  for (NodeId node = 0; node < egraph_.size(); ++node) {
    if (is_tabulated(node))
      model.table(terms_.head(egraph_.term(node))).emplace(argument_values(node), values_[node]);
  }
  return model;
}

}  // namespace rulesmith
