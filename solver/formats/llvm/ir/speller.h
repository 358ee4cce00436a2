#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/formats/llvm/ir/body.h"
#include "solver/term/term_store.h"

// From terms to instructions. An operator of SMT-LIB stands for the instruction with its value, so
// it is undefined where that instruction is. A Bool is an i1. A term that is written just as
// llvm.sem defines an intrinsic stands for that intrinsic, so that a term from `term_of` gives back
// the instructions that it was made from.

namespace rulesmith::llvm {

/// How the root of a term is computed.
struct Spelling {
  /// Null if that takes no instruction of its own, and the term stands for its one operand.
  const Opcode* opcode = nullptr;
  Flags flags = 0;
  /// They need not be subterms of the term.
  TermList operands{};
};

/// A term as a function.
struct TermFunction {
  Body body;
  /// What each parameter stands for, in the order of their ids: a variable, or a conversion of a
  /// number that is computed from symbolic constants.
  std::vector<TermId> inputs;
};

/// The methods may add terms to the store, but no variable or function. They throw Unsupported at
/// what LLVM cannot say, such as a term of the sort Int.
class Speller {
 public:
  explicit Speller(TermStore& terms) : terms_(terms) {}

  /// `term` is neither a constant nor a variable.
  Spelling spell(TermId term);
  TermFunction function_of(TermId term);
  /// The operator of llvm.sem that a defined function is by its name and its body, without
  /// operands. Its opcode is null if the function is any other.
  const Spelling& operation_of(Operator call);

 private:
  Spelling spell_call(TermId term);
  std::optional<Spelling> spell_intrinsic(TermId term);
  std::optional<Spelling> spell_funnel_shift(TermId term);
  TermId in_other_operators(TermId term);
  TermId signed_modulus(TermId dividend, TermId divisor);
  bool has_body_of(const Function& function, const Spelling& operation);
  bool is_input(TermId term) const;

  TermStore& terms_;
  /// By the number of the function.
  absl::flat_hash_map<uint32_t, Spelling> operations_;
};

/// A register for each of `inputs`, named after the variable where that is possible.
std::vector<std::string> registers_for(const TermStore& terms, Terms inputs);

}  // namespace rulesmith::llvm
