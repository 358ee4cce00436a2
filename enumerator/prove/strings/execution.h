#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "enumerator/prove/claim.h"
#include "enumerator/prove/strings/branch.h"
#include "enumerator/prove/symbolic/program.h"

namespace rulesmith::nielsen {

/// Symbolic execution of a claim, in search of a counterexample. In each case, a string is a word
/// over unknown strings, an integer is a linear sum, and a formula is plainly true or false. For
/// example, either the pattern t is absent from s and `(str.replace s t u)` is s, or s is a t b
/// with no earlier t, and the result is a u b.
class Execution {
 public:
  /// `program` and `meter` must outlive the execution and its copies.
  Execution(const SymbolicProgram& program, Meter& meter) : program_(&program), branch_(meter) {}

  /// Throws TooLarge.
  static SymbolicProgram compile(TermStore& terms, const Claim& claim);

  /// Does one piece of work, and becomes the case that `choices` picks. Throws TooLarge and
  /// Exhausted.
  CaseState step(Choices& choices);
  /// The values of `variables` in the least solution of an open case. Throws TooLarge.
  std::vector<Value> point(Terms variables) const;

 private:
  using Symbolic = std::variant<bool, Affine, Word>;
  /// The text is `before`, the pattern and `after`.
  struct Occurrence {
    Word before;
    Word after;
  };

  void execute_next();
  Symbolic leaf(TermId term);
  Symbolic apply(const SymbolicProgram::Instruction& instruction);
  bool are_equal(const Symbolic& a, const Symbolic& b);
  Word piece(const Word& text, const Affine& start, const Affine& count);
  Word substring(const Word& text, const Affine& start, const Affine& count);
  bool has_at(const Word& text, const Word& pattern, const Affine& start);
  std::optional<Occurrence> find(const Word& text, const Word& pattern);
  Affine index_of(const Word& text, const Word& pattern, const Affine& start);
  Word replace(const Word& text, const Word& pattern, const Word& replacement);
  Affine to_int(const Word& text);
  Word from_int(const Affine& number);
  Affine product(const Affine& a, const Affine& b);
  Affine any_integer();

  const SymbolicProgram* program_;
  Branch branch_;
  std::vector<Symbolic> values_;  // Of the instructions so far.
};

}  // namespace rulesmith::nielsen
