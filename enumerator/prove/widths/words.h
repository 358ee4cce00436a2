#pragma once

#include <exception>
#include <initializer_list>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "solver/rewriter/ext/expression.h"

// Words: bit-vectors whose widths and indices are Int terms, so that one claim speaks of all
// widths. The literature calls them parametric bit-vectors.
//
// All words have one uninterpreted sort. An operator on words is a call of a declared function,
// whose first argument is a width. So words live in an ordinary TermStore, below and above terms of
// any other theory, and `=` and `ite` apply to them as they are. These are the primitives:
//
//   (Variable w x)          any word of width w; the Bool x only tells it from other words
//   (IntToBv w n)           n modulo 2^w, which is called a numeral here
//   (BvNot w a), ...        also BvNeg, BvPopcount
//   (BvAnd w a b), ...      also BvOr, BvXor, BvAdd, BvMul, BvUdiv, BvUrem, BvShl, BvLshr, Concat
//   (ZeroExtend w a), ...   also SignExtend, Repeat; w is the width of the result
//   (Extract w a low), (RotateLeft w a amount)
//   (BvUlt w a b), ...      also BvSlt, BvToNat; w is the width of the operands
//
// A term has a meaning only where its widths fit together. A claim about words therefore has the
// `requirements` of its terms in its condition.

namespace rulesmith {

using ext::Expression;

Sort word_sort();

/// The primitive that `term` applies, if it is one of those above.
std::optional<Op> word_primitive(const TermStore& terms, TermId term);

/// A formula over Int terms that must hold for some application to be well-sorted.
struct SortRequirement {
  TermId formula;
  /// If it says that two widths are equal: those widths.
  TermId first_width = kNoTerm;
  TermId second_width = kNoTerm;
};

/// Thrown for an operator on bit-vectors that has no definition on words. Nothing about it is then
/// proved for every width.
struct NotDefinedOnWords : std::exception {};

/// Builds terms with words. What is not a word is kept in the normal form of `std`, so equal sums
/// of widths are the same term. No pattern rule is used.
class Words {
 public:
  explicit Words(TermStore& store);

  bool is_word(TermId term) const { return terms.sort(term) == sort_; }
  /// The primitive that `term` applies, or else its own operator.
  Op op(TermId term) const { return word_primitive(terms, term).value_or(terms.op(term)); }
  /// The arguments of `term`, without the width if it applies a primitive.
  Terms operands(TermId term) const;
  TermId width(TermId word) const;
  /// The n of a numeral `(IntToBv w n)`, or kNoTerm for any other term.
  TermId number_in(TermId word) const;

  Expression operator()(TermId term) { return {builder, term}; }
  Expression integer(const Integer& number) { return {builder, builder.integer(number)}; }
  Expression power_of_two(TermId exponent) { return {builder, builder.make(Op::Pow2, {exponent})}; }

  /// A new variable.
  TermId variable(std::string name, TermId width);
  TermId numeral(TermId number, TermId width) { return make(Op::IntToBv, width, {number}); }
  TermId numeral(const Integer& number, TermId width) { return numeral(integer(number), width); }
  TermId least_signed(TermId width) { return numeral(power_of_two((*this)(width)-1), width); }

  /// Applies a primitive. Operators on numerals, and shifts by 0, 1 or the width less one, come out
  /// in simpler forms.
  TermId make(Op primitive, TermId width, Terms operands);
  TermId make(Op primitive, TermId width, std::initializer_list<TermId> operands) {
    return make(primitive, width, Terms(operands));
  }
  /// The operator of `term`, which may be of another store, on new `arguments`.
  TermId remake(const TermStore& store, TermId term, Terms arguments);

  /// Applies any operator of the table to `arguments` of the right kinds, with words in the place
  /// of bit-vectors. Adds what that asks of widths and indices to `requirements`. It is defined in
  /// word_definitions.cpp, and takes no indexed operator of regular expressions. Throws
  /// NotDefinedOnWords.
  TermId apply(Op op, Terms indices, Terms arguments);
  void require(TermId formula) { requirements.push_back({formula}); }
  void require_equal_widths(TermId first, TermId second);

  TermStore& terms;
  ext::ExtRewriter builder;
  std::vector<SortRequirement> requirements;

 private:
  Operator function_for(Op primitive, Terms arguments);
  TermId fold_numerals(Op primitive, TermId width, Terms operands);
  TermId fold_shift(Op shift, TermId width, TermId shifted, TermId amount);
  TermId without_multiples_of_modulus(TermId number, TermId width);

  Sort sort_;
  std::vector<std::pair<Op, Operator>> functions_;
};

}  // namespace rulesmith
