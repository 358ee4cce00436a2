#pragma once

#include <cstdint>
#include <utility>

#include "solver/rewriter/ext/ext_rewriter.h"

namespace rulesmith::ext {

/// A number or a formula that has the operators of C++, so that a fact reads as it would on paper:
/// `start >= 0 && start < length(ext, text)`. Each operator builds a term in the normal form of
/// `std`, and decides nothing.
class Expression {
 public:
  Expression(ExtRewriter& ext, TermId term) : ext_(&ext), term_(term) {}
  operator TermId() const { return term_; }

  /// Another expression, or a number that takes the sort of the left operand.
  struct Operand {
    Operand(const Expression& other) : term(other.term_) {}
    Operand(int64_t value) : number(value) {}
    Operand(Rational value) : number(std::move(value)) {}
    TermId term = kNoTerm;
    Rational number{};
  };

  Expression operator+(const Operand& other) const { return apply(Op::Add, other); }
  Expression operator-(const Operand& other) const { return apply(Op::Sub, other); }
  Expression operator*(const Operand& other) const { return apply(Op::Mul, other); }
  Expression operator<(const Operand& other) const { return apply(Op::Lt, other); }
  Expression operator<=(const Operand& other) const { return apply(Op::Le, other); }
  Expression operator>(const Operand& other) const { return apply(Op::Gt, other); }
  Expression operator>=(const Operand& other) const { return apply(Op::Ge, other); }
  /// The equality of the two. `==` compares the terms themselves.
  Expression is(const Operand& other) const { return apply(Op::Equal, other); }
  Expression operator&&(const Operand& other) const { return apply(Op::And, other); }
  Expression operator||(const Operand& other) const { return apply(Op::Or, other); }
  Expression implies(const Operand& other) const { return apply(Op::Implies, other); }
  Expression operator!() const { return {*ext_, ext_->negation(term_)}; }

 private:
  Expression apply(Op op, const Operand& other) const {
    const TermId right = other.term != kNoTerm
                             ? other.term
                             : ext_->normaliser.number(ext_->terms.sort(term_), other.number);
    return {*ext_, ext_->make(op, {term_, right})};
  }

  ExtRewriter* ext_;
  TermId term_;
};

inline Expression length(ExtRewriter& ext, TermId text) {
  return {ext, ext.make(Op::StrLen, {text})};
}

}  // namespace rulesmith::ext
