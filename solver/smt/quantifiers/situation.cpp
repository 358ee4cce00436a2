#include "solver/smt/quantifiers/situation.h"

#include <algorithm>

namespace rulesmith::quantifiers {
namespace {

/// Indices have 31 bits, and only those of extractions and loops could meet here. That would only
/// make a poor match.
uint64_t key_of(Operator head) {
  return uint64_t{static_cast<uint8_t>(head.op)} << 56 ^ uint64_t { head.indices[1] } << 24 ^
         head.indices[0];
}

}  // namespace

Situation::Situation(Context& context, const Lemmas& lemmas, Model& model, Terms formulas)
    : context_(context), terms_(context.terms), lemmas_(lemmas), model_(model) {
  for (const TermId formula : formulas) justify(formula);
  needed_count_ = active_.size();
  for (size_t next = 0; next < active_.size();) {
    for (const Quantifier::Instance& instance : active_[next++]->instances)
      justify(instance.formula);
  }
  std::ranges::sort(relevant_, {}, [&](TermId term) { return std::pair(generation(term), term); });
  for (const TermId term : relevant_) index(term);
}

void Situation::justify(TermId fact) {
  facts_.push_back(fact);
  for (std::vector<TermId> stack{fact}; !stack.empty();) {
    const TermId term = stack.back();
    stack.pop_back();
    if (visited_.contains(term)) continue;
    visited_.emplace(term, true);
    relevant_.push_back(term);
    context_.meter.tick(4);
    const Op op = terms_.op(term);
    const Terms arguments = terms_.arguments(term);
    if (Quantifier* quantifier = op == Op::Variable ? lemmas_.quantifier_of(term) : nullptr) {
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

void Situation::visit_proxy(Quantifier& quantifier, std::vector<TermId>& stack) {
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

/// One operand decides. The best is relevant already, and the worst is a quantifier.
TermId Situation::reason_for(TermId junction) {
  const bool truth = terms_.op(junction) == Op::Or;
  return std::ranges::min(terms_.arguments(junction), {}, [&](TermId operand) {
    const TermId atom = terms_.op(operand) == Op::Not ? terms_.argument(operand, 0) : operand;
    return std::tuple(model_.value(operand).boolean() != truth, !visited_.contains(atom),
                      lemmas_.quantifier_of(atom) != nullptr);
  });
}

void Situation::index(TermId term) {
  const TermId value = class_of(term);
  representatives_.try_emplace(value, term);
  const Operator head = terms_.head(term);
  if (terms_.arguments(term).empty() || info(head.op).theory == Theory::Core) return;
  TermList values;
  for (const TermId argument : terms_.arguments(term)) values.push_back(class_of(argument));
  const uint64_t key = key_of(head);
  if (!results_.try_emplace({key, values}, value).second) return;
  applications_[{key, kResult, kNoTerm}].push_back(term);
  applications_[{key, kResult, value}].push_back(term);
  for (uint32_t i = 0; i < values.size(); ++i) applications_[{key, i, values[i]}].push_back(term);
}

TermId Situation::class_of(TermId term) {
  if (!classes_.contains(term)) classes_.emplace(term, terms_.constant(model_.value(term)));
  return classes_.at(term);
}

TermId Situation::representative(TermId value) const {
  const auto found = representatives_.find(value);
  return found == representatives_.end() ? kNoTerm : found->second;
}

Terms Situation::applications(Operator head, uint32_t position, TermId value) const {
  const auto found = applications_.find(std::tuple(key_of(head), position, value));
  return found == applications_.end() ? Terms() : found->second;
}

TermId Situation::look_up(Operator head, Terms values) const {
  const auto found = results_.find(std::pair(key_of(head), TermList(values.begin(), values.end())));
  return found == results_.end() ? kNoTerm : found->second;
}

}  // namespace rulesmith::quantifiers
