#pragma once

#include <cstddef>
#include <vector>

#include "enumerator/prove/claim.h"
#include "enumerator/prove/integers/region.h"
#include "enumerator/prove/symbolic/program.h"

namespace rulesmith::orthants {

/// Symbolic execution of a claim about integers, in search of a counterexample. In each case, an
/// integer is a polynomial over natural numbers, and a formula is the constant 0 or 1.
class Execution {
 public:
  /// `program` and `meter` must outlive the execution and its copies.
  Execution(const SymbolicProgram& program, Meter& meter) : program_(&program), region_(meter) {}

  /// Throws TooLarge.
  static SymbolicProgram compile(TermStore& terms, const Claim& claim);

  /// Does one piece of work, and becomes the case that `choices` picks. Throws TooLarge and
  /// Exhausted.
  CaseState step(Choices& choices);

 private:
  /// An application of the unknown function that `op` is at a zero divisor.
  struct ZeroQuotient {
    Op op;
    Number dividend;
    Number value;
  };

  void execute_next();
  Number leaf(TermId term);
  Number apply(const SymbolicProgram::Instruction& instruction);
  Number any_integer();
  Number divide(Op op, const Number& dividend, size_t divisor_place);
  Number quotient(const Number& dividend, size_t divisor_place, bool& is_negated);
  Number at_zero_divisor(Op op, const Number& dividend);

  const SymbolicProgram* program_;
  Region region_;
  std::vector<Number> values_;  // Of the instructions so far.
  std::vector<ZeroQuotient> zero_quotients_;
};

}  // namespace rulesmith::orthants
