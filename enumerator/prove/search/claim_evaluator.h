#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>

#include "enumerator/prove/claim.h"

namespace rulesmith {

/// Evaluates a claim at one point after another. The claim is compiled once, to a list of
/// instructions with a slot for the value of each subterm.
///
/// Random values almost never meet an equation. So if a conjunct `(= v t)` of the condition defines
/// the variable v, then v is not an input: its value is computed from t.
class ClaimEvaluator {
 public:
  enum class Outcome : uint8_t { ConditionFails, Holds, Refuted };
  /// A search has other points to try, so it need not finish one that is very costly.
  enum class Effort : uint8_t { Bounded, Unbounded };

  ClaimEvaluator(TermStore& terms, const Claim& claim);

  const TermStore& terms() const { return terms_; }
  /// The variables of the claim.
  Terms variables() const { return variables_; }
  /// The indices in `variables` of the variables that are not computed from a definition.
  std::span<const size_t> inputs() const { return inputs_; }
  /// Every subterm of the claim, and its value at the last point where it was evaluated.
  Terms parts() const { return parts_; }
  Values values() const { return values_; }

  /// Evaluates the claim at `point`. If the point meets the condition, its computed variables are
  /// set too. A point that cannot be evaluated with `effort` counts as failing the condition.
  Outcome run(Point& point, Effort effort = Effort::Unbounded);

  /// Whether the last point was evaluated to its end.
  bool was_finished() const { return was_finished_; }
  /// What the last point cost, in ordinary points. It is more than 1 only if its values were large.
  uint64_t cost() const;
  /// How many conjuncts of the condition the last point met.
  size_t conjuncts_met() const { return conjuncts_met_; }
  /// The values of the sides. They are valid only if the last `run` returned Holds or Refuted.
  const Value& lhs_value() const { return values_[lhs_slot_]; }
  const Value& rhs_value() const { return values_[rhs_slot_]; }

 private:
  struct Instruction {
    Operator head;
    absl::InlinedVector<uint32_t, 3> argument_slots;
    uint32_t result_slot;
  };

  /// Appends instructions for the subterms of `term` that `slots` lacks, and returns its slot.
  uint32_t compile(TermId term, absl::flat_hash_map<TermId, uint32_t>& slots);
  void execute(std::span<const Instruction> instructions, const OpenResults& open_results);
  Value apply(Operator head, Values arguments, const OpenResults& open_results);

  TermStore& terms_;
  std::vector<TermId> variables_;
  std::vector<size_t> inputs_;

  std::vector<Instruction> program_;
  size_t condition_length_ =
      0;                       // The program begins with this many instructions for the condition.
  std::vector<TermId> parts_;  // By slot.
  std::vector<Value> values_;  // By slot.
  std::vector<uint32_t> variable_slots_;
  std::vector<uint32_t> conjunct_slots_;
  uint32_t lhs_slot_ = 0;
  uint32_t rhs_slot_ = 0;
  /// The bound on a comparison of two regular expressions. Each loop in the claim raises it.
  uint64_t most_regex_nodes_ = 20000;

  // The state of the last call of `run`.
  Effort effort_ = Effort::Unbounded;
  uint64_t work_ = 0;  // In units of about ten nanoseconds.
  size_t conjuncts_met_ = 0;
  bool was_finished_ = true;
};

}  // namespace rulesmith
