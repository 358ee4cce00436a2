#pragma once

#include <cstdint>
#include <vector>

#include "solver/formats/llvm/ir/body.h"
#include "solver/formats/llvm/ir/operation_meaning.h"
#include "solver/term/term_store.h"

// From instructions to terms, with one operator for each instruction wherever SMT-LIB has one. An
// i1 is a Bool, unless it comes from a bit-vector. Flags, attributes and `freeze` are dropped. So
// the term has the value of the instructions wherever that is not poison, and says no more.

namespace rulesmith::llvm {

/// `value` on the terms for its operands, in the operators of SMT-LIB. An intrinsic that is none of
/// those is unfolded. The result is kNoTerm for an input, for poison and for undef.
TermId plain_term(TermStore& terms, const Instruction& value, Terms operands);

/// Makes terms that call the operators of llvm.sem which the store's terms call, and are plain
/// otherwise. A call keeps as many of an instruction's flags as a function has.
class TermReader {
 public:
  explicit TermReader(TermStore& terms);

  /// The result of `body` on `arguments`, in `sort`. It is kNoTerm if that depends on poison, on
  /// undef, or on an input that is no parameter.
  TermId term_of(const Body& body, Terms arguments, Sort sort);

 private:
  struct Callee {
    Operator call;
    const Opcode* opcode;
    Flags flags;
    uint32_t width;
    Widths operands;
  };

  TermId call_for(const Instruction& value, Terms operands);

  TermStore& terms_;
  std::vector<Callee> callees_;
};

}  // namespace rulesmith::llvm
