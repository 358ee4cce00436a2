#include "solver/smt/quantifiers/relevancy.h"

#include <algorithm>
#include <cassert>

// Implements Relevancy, by a walk from the formulas down to the subterms that justify their values.

namespace rulesmith::quantifiers {
namespace {

/// Packs an operator and its indices into one word. Two operators can collide only if they have two
/// indices, as extractions and loops do, and a collision only causes a useless match.
uint64_t key_of(Operator head) {
  return uint64_t{static_cast<uint8_t>(head.op)} << 56 ^ uint64_t { head.indices[1] } << 24 ^
         head.indices[0];
}

}  // namespace

Relevancy::Relevancy(Context& context, const GroundProblem& ground, Model& model, Terms formulas)
    : context_(context), terms_(context.terms), ground_(ground), model_(model) {
  for (const TermId formula : formulas) justify(formula);
  needed_count_ = active_.size();

  // Justifying an instance may activate more quantifiers, so `active_` grows during this loop.
  size_t next = 0;
  while (next < active_.size()) {
    const Quantifier& quantifier = *active_[next];
    ++next;
    for (const Quantifier::Instance& instance : quantifier.instances) justify(instance.formula);
  }

  std::ranges::sort(relevant_, {}, [&](TermId term) { return std::pair(generation(term), term); });
  for (const TermId term : relevant_) index(term);
}

/// Marks `fact` as relevant, with the subterms that its value depends on.
void Relevancy::justify(TermId fact) {
  facts_.push_back(fact);
  std::vector<TermId> stack{fact};
  while (!stack.empty()) {
    const TermId term = stack.back();
    stack.pop_back();
    if (visited_.contains(term)) continue;
    visited_.emplace(term, true);
    relevant_.push_back(term);
    context_.meter.tick(4);

    const Op op = terms_.op(term);
    const Terms arguments = terms_.arguments(term);
    Quantifier* const quantifier = op == Op::Variable ? ground_.quantifier_of(term) : nullptr;
    if (quantifier != nullptr) {
      visit_proxy(*quantifier, stack);
    } else if (op == Op::Ite) {
      stack.push_back(arguments[model_.value(arguments[0]).boolean() ? 1 : 2]);
      stack.push_back(arguments[0]);
    } else if ((op == Op::And || op == Op::Or) && model_.value(term).boolean() == (op == Op::Or)) {
      stack.push_back(reason_for(term));
    } else {
      stack.insert(stack.end(), arguments.begin(), arguments.end());
    }
  }
}

/// A true quantifier makes its free variables and constants relevant, and a false one its witness.
void Relevancy::visit_proxy(Quantifier& quantifier, std::vector<TermId>& stack) {
  if (model_.value(quantifier.proxy).boolean()) {
    active_.push_back(&quantifier);
    stack.insert(stack.end(), quantifier.leaves.begin(), quantifier.leaves.end());
  } else if (quantifier.witness == kNoTerm) {
    unwitnessed_.push_back(&quantifier);
  } else {
    facts_.push_back(quantifier.witness);
    stack.push_back(quantifier.witness);
  }
}

/// An operand that decides a true `or` or a false `and`. One that is already relevant is preferred,
/// and then one that is not a quantifier.
TermId Relevancy::reason_for(TermId junction) {
  assert(terms_.op(junction) == Op::And || terms_.op(junction) == Op::Or);
  const bool truth = terms_.op(junction) == Op::Or;
  return std::ranges::min(terms_.arguments(junction), {}, [&](TermId operand) {
    const TermId atom = terms_.op(operand) == Op::Not ? terms_.argument(operand, 0) : operand;
    return std::tuple(model_.value(operand).boolean() != truth, !visited_.contains(atom),
                      ground_.quantifier_of(atom) != nullptr);
  });
}

/// Enters a relevant term into the tables for matching.
void Relevancy::index(TermId term) {
  const TermId value = class_of(term);
  representatives_.try_emplace(value, term);
  const Operator head = terms_.head(term);
  if (terms_.arguments(term).empty() || info(head.op).theory == Theory::Core) return;

  TermList values;
  for (const TermId argument : terms_.arguments(term)) values.push_back(class_of(argument));
  const uint64_t key = key_of(head);
  const bool is_new = results_.try_emplace({key, values}, value).second;
  if (!is_new) return;  // An earlier term is congruent to this one.

  applications_[{key, kResult, kNoTerm}].push_back(term);
  applications_[{key, kResult, value}].push_back(term);
  for (uint32_t i = 0; i < values.size(); ++i) applications_[{key, i, values[i]}].push_back(term);
}

TermId Relevancy::class_of(TermId term) {
  if (!classes_.contains(term)) classes_.emplace(term, terms_.constant(model_.value(term)));
  return classes_.at(term);
}

TermId Relevancy::representative(TermId value) const {
  const auto found = representatives_.find(value);
  return found == representatives_.end() ? kNoTerm : found->second;
}

Terms Relevancy::applications(Operator head, uint32_t position, TermId value) const {
  const auto found = applications_.find(std::tuple(key_of(head), position, value));
  return found == applications_.end() ? Terms() : found->second;
}

TermId Relevancy::look_up(Operator head, Terms values) const {
  const auto found = results_.find(std::pair(key_of(head), TermList(values.begin(), values.end())));
  return found == results_.end() ? kNoTerm : found->second;
}

}  // namespace rulesmith::quantifiers
