#include "enumerator/prove/search/claim_evaluator.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <optional>
#include <utility>

#include "enumerator/prove/search/bounded_regexes.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

constexpr uint64_t kMostRegexNodes = 1 << 22;

void add_conjuncts(const TermStore& terms, TermId condition, std::vector<TermId>& conjuncts) {
  if (terms.op(condition) != Op::And) {
    conjuncts.push_back(condition);
    return;
  }
  for (const TermId part : terms.arguments(condition)) add_conjuncts(terms, part, conjuncts);
}

/// If `conjunct` is an equation that defines a variable: that variable, and the term that it
/// equals.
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

/// How many more nodes a comparison of regular expressions may take because of `head`: enough to go
/// round a loop with a simple body. A loop whose end it would not reach anyway gets none.
uint64_t nodes_for_loop(Operator head) {
  constexpr uint64_t kNodesPerRound = 40;
  constexpr uint64_t kMostRounds = 1 << 18;
  if (head.op != Op::ReLoop && head.op != Op::RePower) return 0;
  const uint64_t rounds = std::ranges::max(head.indices);
  return rounds <= kMostRounds ? rounds * kNodesPerRound : 0;
}

/// The characters of a string or the parts of a compound. Other values have none.
uint64_t length_of(const Value& value) {
  if (value.kind() == SortKind::String) return value.string().size();
  return value.is_compound() ? value.compound().parts().size() : 0;
}

/// A rough cost of `op`, which counts only if it has long values or wide bit-vectors.
uint64_t work_on(Op op, Values arguments) {
  constexpr uint64_t kWorkPerPart = 16;
  uint64_t size = 0;
  for (const Value& argument : arguments) {
    size += length_of(argument) * (argument.is_compound() ? kWorkPerPart : 1);
    if (argument.kind() == SortKind::BitVec) size += argument.bits().width() / 16;
  }
  if (op == Op::StrReplaceRe || op == Op::StrReplaceReAll || op == Op::StrIndexOfRe)
    return size * size;
  return size;
}

}  // namespace

ClaimEvaluator::ClaimEvaluator(TermStore& terms, const Claim& claim)
    : terms_(terms), variables_(claim.variables) {
  std::vector<TermId> conjuncts;
  add_conjuncts(terms, inline_definitions(terms, claim.condition), conjuncts);

  // For each variable, the term over the inputs that gives its value.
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
  const auto compile_side = [&](TermId side) {
    const TermId unfolded = inline_definitions(terms, side);
    return compile(substitute(terms, unfolded, variables_, meanings), slots);
  };
  lhs_slot_ = compile_side(claim.lhs);
  rhs_slot_ = compile_side(claim.rhs);
}

uint32_t ClaimEvaluator::compile(TermId term, absl::flat_hash_map<TermId, uint32_t>& slots) {
  return fold(terms_, term, slots, [&](TermId part, std::span<const uint32_t> arguments) {
    const auto slot = static_cast<uint32_t>(parts_.size());
    parts_.push_back(part);
    values_.push_back(terms_.is_constant(part) ? terms_.value(part)
                                               : Value::numbered(terms_.sort(part), 0));
    most_regex_nodes_ =
        std::min(most_regex_nodes_ + nodes_for_loop(terms_.head(part)), kMostRegexNodes);
    if (!terms_.is_constant(part) && terms_.op(part) != Op::Variable) {
      program_.push_back({terms_.head(part), {arguments.begin(), arguments.end()}, slot});
    }
    return slot;
  });
}

void ClaimEvaluator::execute(std::span<const Instruction> instructions,
                             const OpenResults& open_results) {
  absl::InlinedVector<Value, 4> arguments;
  for (const Instruction& instruction : instructions) {
    arguments.clear();
    for (const uint32_t slot : instruction.argument_slots) arguments.push_back(values_[slot]);
    values_[instruction.result_slot] = apply(instruction.head, arguments, open_results);
  }
}

/// As `apply_operator`, but it counts the work, and under Effort::Bounded it gives up on operators
/// that would take too long. Throws Unevaluable.
Value ClaimEvaluator::apply(Operator head, Values arguments, const OpenResults& open_results) {
  constexpr uint64_t kWorkPerNode = 32;
  constexpr size_t kLongestResult = size_t{1} << 22;
  const Op op = head.op;
  if (op == Op::Call) return apply_function(terms_, head, arguments, open_results);
  work_ += work_on(op, arguments);
  std::optional<BoundedAnswer> answer;
  if (op == Op::StrInRe) {
    answer = try_accepts(arguments[1].regex(), arguments[0].string());
  } else if ((op == Op::Equal || op == Op::Distinct) && arguments.size() == 2 &&
             arguments[0].kind() == SortKind::RegLan) {
    answer = try_same_language(arguments[0].regex(), arguments[1].regex(), most_regex_nodes_);
  }
  if (answer) work_ += answer->nodes * kWorkPerNode;
  if (answer && answer->truth) return op == Op::Distinct ? !*answer->truth : *answer->truth;
  const bool is_long =
      (op == Op::StrReplaceAll || op == Op::StrReplaceReAll || op == Op::SeqReplaceAll) &&
      length_of(arguments[0]) * length_of(arguments[2]) > kLongestResult;
  if ((answer || is_long) && effort_ == Effort::Bounded)
    throw Unevaluable("this point is too costly");
  return apply_operator(head, arguments, open_results);
}

uint64_t ClaimEvaluator::cost() const {
  constexpr uint64_t kWorkPerPoint = 16384;
  return 1 + work_ / kWorkPerPoint;
}

ClaimEvaluator::Outcome ClaimEvaluator::run(Point& point, Effort effort) {
  assert(point.values.size() == variables_.size());
  effort_ = effort;
  work_ = 0;
  was_finished_ = true;
  bool holds = false;
  for (const size_t input : inputs_) values_[variable_slots_[input]] = point.values[input];
  conjuncts_met_ = 0;
  try {
    execute(std::span(program_).first(condition_length_), point.open_results);
    for (const uint32_t slot : conjunct_slots_) conjuncts_met_ += values_[slot].boolean() ? 1 : 0;
    if (conjuncts_met_ < conjunct_slots_.size()) return Outcome::ConditionFails;
    execute(std::span(program_).subspan(condition_length_), point.open_results);
    holds = apply(Op::Equal, std::array{lhs_value(), rhs_value()}, {}).boolean();
  } catch (const Unevaluable&) {
    was_finished_ = false;
    conjuncts_met_ = 0;
    return Outcome::ConditionFails;
  }
  for (size_t i = 0; i < variables_.size(); ++i) point.values[i] = values_[variable_slots_[i]];
  return holds ? Outcome::Holds : Outcome::Refuted;
}

}  // namespace rulesmith
