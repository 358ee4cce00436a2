#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include <absl/container/inlined_vector.h>

#include "solver/formats/llvm/ir/body.h"
#include "solver/term/term_store.h"

// What instructions mean, as terms. All of it comes from llvm.sem. Lowering a definition there is
// slow, so each is lowered once for each choice of widths, and then copied. An i1 is a bit-vector.

namespace rulesmith::llvm {

/// The intrinsics have a meaning up to this width.
constexpr uint32_t kWidestIntrinsic = 128;

using Widths = absl::InlinedVector<uint32_t, 3>;

/// What an instruction or a function computes.
struct Outcome {
  /// The value, wherever the other two hold.
  TermId value;
  /// False where the value is poison.
  TermId is_defined;
  /// False where the behaviour is undefined.
  TermId is_safe;

  friend bool operator==(const Outcome&, const Outcome&) = default;
};

/// An operator of llvm.sem at fixed widths.
class OperationMeaning {
 public:
  /// Null if llvm.sem has no such operator. The result lives as long as the calling thread.
  static const OperationMeaning* find(const Opcode& opcode, Flags flags, uint32_t width,
                                      const Widths& operands);

  /// The value on `operands`, with nothing folded.
  TermId value_on(TermStore& terms, Terms operands) const;
  /// The operands on which `value_on` gives `term`, if there are any.
  std::optional<TermList> operands_in(const TermStore& terms, TermId term) const;
  /// Its `is_safe` speaks of this operation alone.
  Outcome outcome_on(TermStore& terms, std::span<const Outcome> operands) const;

 private:
  static std::optional<OperationMeaning> lower(const Opcode& opcode, Flags flags, uint32_t width,
                                               const Widths& operands);

  /// Has the members below.
  TermStore terms_;
  /// The variables for the operands, and those that say whether each operand is defined.
  TermList operands_;
  TermList are_defined_;
  Outcome outcome_{};
};

/// `freeze` of poison and `undef` may yield any value. These are two of the choices.
enum class Choice : uint8_t {
  /// The value that the operand would have if it were not poison, and zero for `undef`.
  Natural,
  /// That value with every bit flipped.
  Flipped,
};

/// Whether the outcome of `body` may depend on a Choice.
bool has_choice(const Body& body);

/// What `body` computes from `arguments`, one for each of its inputs, which are all parameters. An
/// instruction may trap even if its value is not used. Throws Unsupported.
Outcome outcome_of(TermStore& terms, const Body& body, std::span<const Outcome> arguments,
                   Choice choice = Choice::Natural);

/// The number of bits in a Bool or a bit-vector.
inline uint32_t bits_in(Sort sort) { return sort == Sort::boolean() ? 1 : sort.width(); }
/// `term` in `sort`, which is its own sort unless one is Bool and the other has one bit.
TermId converted(TermStore& terms, TermId term, Sort sort);
/// `term`, or its bit if it is a Bool.
TermId as_bits(TermStore& terms, TermId term);

}  // namespace rulesmith::llvm
