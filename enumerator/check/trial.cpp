#include "enumerator/check/trial.h"

#include <algorithm>

#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

void add_conjuncts(const TermStore& terms, TermId condition, std::vector<TermId>& conjuncts) {
  if (terms.op(condition) != Op::And) return conjuncts.push_back(condition);
  for (const TermId part : terms.arguments(condition)) add_conjuncts(terms, part, conjuncts);
}

/// The variable that `conjunct` defines, and its value.
std::optional<std::pair<TermId, TermId>> definition_in(const TermStore& terms, TermId conjunct) {
  const Terms sides = terms.arguments(conjunct);
  if (terms.op(conjunct) != Op::Equal || sides.size() != 2) return std::nullopt;
  for (const auto& [name, value] : {std::pair(sides[0], sides[1]), std::pair(sides[1], sides[0])}) {
    if (terms.op(name) == Op::Variable &&
        std::ranges::count(variables_of(terms, {&value, 1}), name) == 0)
      return {{name, value}};
  }
  return std::nullopt;
}

}  // namespace

Trial::Trial(TermStore& terms, const Claim& claim)
    : terms_(terms),
      variables_(variables_of(terms, std::array{claim.lhs, claim.rhs, claim.condition})) {
  std::vector<TermId> conjuncts;
  add_conjuncts(terms, inline_definitions(terms, claim.condition), conjuncts);
  std::vector<TermId> meanings = variables_;
  for (size_t i = 0; i < conjuncts.size(); ++i) {
    const auto definition = definition_in(terms, conjuncts[i]);
    if (!definition) continue;
    for (std::vector<TermId>* list : {&conjuncts, &meanings}) {
      for (TermId& term : *list)
        term = substitute(terms, term, {&definition->first, 1}, {&definition->second, 1});
    }
  }
  absl::flat_hash_map<TermId, uint32_t> slots;
  for (const TermId conjunct : conjuncts) conjunct_slots_.push_back(compile(conjunct, slots));
  condition_length_ = program_.size();
  for (size_t i = 0; i < variables_.size(); ++i) {
    variable_slots_.push_back(compile(meanings[i], slots));
    if (meanings[i] == variables_[i]) inputs_.push_back(i);
  }
  lhs_ =
      compile(substitute(terms, inline_definitions(terms, claim.lhs), variables_, meanings), slots);
  rhs_ =
      compile(substitute(terms, inline_definitions(terms, claim.rhs), variables_, meanings), slots);
}

uint32_t Trial::compile(TermId term, absl::flat_hash_map<TermId, uint32_t>& slots) {
  return fold(terms_, term, slots, [&](TermId part, std::span<const uint32_t> arguments) {
    const auto slot = static_cast<uint32_t>(parts_.size());
    parts_.push_back(part);
    values_.push_back(terms_.is_constant(part) ? terms_.value(part)
                                               : Value::numbered(terms_.sort(part), 0));
    if (!terms_.is_constant(part) && terms_.op(part) != Op::Variable) {
      program_.push_back({terms_.head(part), {arguments.begin(), arguments.end()}, slot});
    }
    return slot;
  });
}

void Trial::execute(std::span<const Instruction> instructions, const ZeroDivision& by_zero) {
  absl::InlinedVector<Value, 4> arguments;
  for (const Instruction& instruction : instructions) {
    arguments.clear();
    for (const uint32_t slot : instruction.arguments) arguments.push_back(values_[slot]);
    values_[instruction.result] = apply_operator(instruction.head, arguments, by_zero);
  }
}

Trial::Outcome Trial::run(Point& point) {
  for (const size_t input : inputs_) values_[variable_slots_[input]] = point.values[input];
  score_ = 0;
  try {
    execute(std::span(program_).first(condition_length_), point.by_zero);
    for (const uint32_t slot : conjunct_slots_) score_ += values_[slot].boolean() ? 1 : 0;
    if (score_ < conjunct_slots_.size()) return Outcome::ConditionFails;
    execute(std::span(program_).subspan(condition_length_), point.by_zero);
  } catch (const Unevaluable&) {
    score_ = 0;
    return Outcome::ConditionFails;
  }
  for (size_t i = 0; i < variables_.size(); ++i) point.values[i] = values_[variable_slots_[i]];
  return apply_operator(Op::Equal, std::array{lhs_value(), rhs_value()}).boolean()
             ? Outcome::Holds
             : Outcome::Refuted;
}

}  // namespace rulesmith
