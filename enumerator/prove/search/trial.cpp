#include "enumerator/prove/search/trial.h"

#include <algorithm>

#include "enumerator/prove/search/bounded_regexes.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

constexpr uint64_t kMostRegexNodes = 1 << 22;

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

/// What a comparison of languages needs to go round a loop of a simple body. Nothing is granted to
/// a loop whose end it would not reach anyway.
uint64_t nodes_for_loop(Operator head) {
  constexpr uint64_t kNodesPerRound = 40;
  constexpr uint64_t kMostRounds = 1 << 18;
  if (head.op != Op::ReLoop && head.op != Op::RePower) return 0;
  const uint64_t rounds = std::ranges::max(head.indices);
  return rounds <= kMostRounds ? rounds * kNodesPerRound : 0;
}

/// The work of an operator on long strings or wide bit-vectors.
uint64_t work_on(Op op, Values arguments) {
  uint64_t size = 0;
  for (const Value& argument : arguments) {
    if (argument.kind() == SortKind::String) size += argument.string().size();
    if (argument.kind() == SortKind::BitVec) size += argument.bits().width() / 16;
  }
  if (op == Op::StrReplaceRe || op == Op::StrReplaceReAll || op == Op::StrIndexOfRe)
    return size * size;
  return size;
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
    most_nodes_ = std::min(most_nodes_ + nodes_for_loop(terms_.head(part)), kMostRegexNodes);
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
    values_[instruction.result] = apply(instruction.head, arguments, by_zero);
  }
}

Value Trial::apply(Operator head, Values arguments, const ZeroDivision& by_zero) {
  constexpr uint64_t kWorkPerNode = 32;
  constexpr size_t kLongestResult = size_t{1} << 22;
  const Op op = head.op;
  work_ += work_on(op, arguments);
  std::optional<BoundedAnswer> answer;
  if (op == Op::StrInRe) {
    answer = try_accepts(arguments[1].regex(), arguments[0].string());
  } else if ((op == Op::Equal || op == Op::Distinct) && arguments.size() == 2 &&
             arguments[0].kind() == SortKind::RegLan) {
    answer = try_same_language(arguments[0].regex(), arguments[1].regex(), most_nodes_);
  }
  if (answer) work_ += answer->nodes * kWorkPerNode;
  if (answer && answer->truth) return op == Op::Distinct ? !*answer->truth : *answer->truth;
  const bool is_long = (op == Op::StrReplaceAll || op == Op::StrReplaceReAll) &&
                       arguments[0].string().size() * arguments[2].string().size() > kLongestResult;
  if ((answer || is_long) && effort_ == Effort::Bounded)
    throw Unevaluable("this point is too costly");
  return apply_operator(head, arguments, by_zero);
}

uint64_t Trial::cost() const {
  constexpr uint64_t kWorkPerPoint = 16384;
  return 1 + work_ / kWorkPerPoint;
}

Trial::Outcome Trial::run(Point& point, Effort effort) {
  effort_ = effort;
  work_ = 0;
  was_finished_ = true;
  bool holds = false;
  for (const size_t input : inputs_) values_[variable_slots_[input]] = point.values[input];
  score_ = 0;
  try {
    execute(std::span(program_).first(condition_length_), point.by_zero);
    for (const uint32_t slot : conjunct_slots_) score_ += values_[slot].boolean() ? 1 : 0;
    if (score_ < conjunct_slots_.size()) return Outcome::ConditionFails;
    execute(std::span(program_).subspan(condition_length_), point.by_zero);
    holds = apply(Op::Equal, std::array{lhs_value(), rhs_value()}, {}).boolean();
  } catch (const Unevaluable&) {
    was_finished_ = false;
    score_ = 0;
    return Outcome::ConditionFails;
  }
  for (size_t i = 0; i < variables_.size(); ++i) point.values[i] = values_[variable_slots_[i]];
  return holds ? Outcome::Holds : Outcome::Refuted;
}

}  // namespace rulesmith
