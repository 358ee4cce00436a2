#pragma once

#include "enumerator/prove/claim.h"

namespace rulesmith {

/// A claim, compiled to be tried at one point after another.
///
/// Random values almost never meet an equation. So a variable that a conjunct `(= v t)` of the
/// condition defines is not an input: it is computed.
class Trial {
 public:
  enum class Outcome : uint8_t { ConditionFails, Holds, Refuted };

  /// A search has other points to try, so it need not finish one that is very costly.
  enum class Effort : uint8_t { Bounded, Unbounded };

  Trial(TermStore& terms, const Claim& claim);

  const TermStore& terms() const { return terms_; }
  Terms variables() const { return variables_; }
  /// The places of the variables that are not computed.
  std::span<const size_t> inputs() const { return inputs_; }
  /// Every subterm, and its value at the last point that reached it.
  Terms parts() const { return parts_; }
  Values values() const { return values_; }

  /// Also sets the computed variables of `point`, if it meets the condition.
  /// One that cannot be evaluated with that effort counts as failing the condition.
  Outcome run(Point& point, Effort effort = Effort::Unbounded);
  /// Whether the last point was evaluated to its end.
  bool was_finished() const { return was_finished_; }
  /// What the last point cost, in ordinary points: more than 1 only if its values were large.
  uint64_t cost() const;
  /// How many conjuncts the last point met.
  size_t score() const { return score_; }
  /// At the last point that met the condition.
  const Value& lhs_value() const { return values_[lhs_]; }
  const Value& rhs_value() const { return values_[rhs_]; }

 private:
  struct Instruction {
    Operator head;
    absl::InlinedVector<uint32_t, 3> arguments;
    uint32_t result;
  };

  uint32_t compile(TermId term, absl::flat_hash_map<TermId, uint32_t>& slots);
  void execute(std::span<const Instruction> instructions, const ZeroDivision& by_zero);
  Value apply(Operator head, Values arguments, const ZeroDivision& by_zero);

  TermStore& terms_;
  std::vector<TermId> variables_;
  std::vector<size_t> inputs_;
  std::vector<TermId> parts_;
  std::vector<Value> values_;
  std::vector<Instruction> program_;
  size_t condition_length_ = 0;  // The program begins with the condition.
  std::vector<uint32_t> variable_slots_;
  std::vector<uint32_t> conjunct_slots_;
  uint32_t lhs_ = 0;
  uint32_t rhs_ = 0;
  size_t score_ = 0;
  uint64_t most_nodes_ = 20000;  // For a comparison of languages. It grows with the loops.
  Effort effort_ = Effort::Unbounded;
  uint64_t work_ = 0;  // In units of about ten nanoseconds.
  bool was_finished_ = true;
};

}  // namespace rulesmith
