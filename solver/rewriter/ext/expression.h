#pragma once

#include "solver/rewriter/ext/extender.h"

namespace rulesmith::ext {

/// Numbers and formulas with the operators of C++, so that a fact reads as it would on paper.
class Expression {
 public:
  Expression(Extender& x, TermId term) : x_(&x), term_(term) {}
  operator TermId() const { return term_; }

  /// Another expression, or a number.
  struct Operand {
    Operand(const Expression& other) : term(other.term_) {}
    Operand(int64_t value) : number(value) {}
    Operand(Rational value) : number(std::move(value)) {}
    TermId term = kNoTerm;
    Rational number{};
  };

  Expression operator+(const Operand& other) const { return with(Op::Add, other); }
  Expression operator-(const Operand& other) const { return with(Op::Sub, other); }
  Expression operator*(const Operand& other) const { return with(Op::Mul, other); }
  Expression operator<(const Operand& other) const { return with(Op::Lt, other); }
  Expression operator<=(const Operand& other) const { return with(Op::Le, other); }
  Expression operator>(const Operand& other) const { return with(Op::Gt, other); }
  Expression operator>=(const Operand& other) const { return with(Op::Ge, other); }
  Expression is(const Operand& other) const { return with(Op::Equal, other); }
  Expression operator&&(const Operand& other) const { return with(Op::And, other); }
  Expression operator||(const Operand& other) const { return with(Op::Or, other); }
  Expression implies(const Operand& other) const { return with(Op::Implies, other); }
  Expression operator!() const { return {*x_, x_->negation(term_)}; }

 private:
  Expression with(Op op, const Operand& other) const {
    return {*x_, x_->make(op, {term_,
                               other.term != kNoTerm
                                   ? other.term
                                   : x_->normaliser.number(x_->terms.sort(term_), other.number)})};
  }

  Extender* x_;
  TermId term_;
};

inline Expression length(Extender& x, TermId text) { return {x, x.make(Op::StrLen, {text})}; }

}  // namespace rulesmith::ext
