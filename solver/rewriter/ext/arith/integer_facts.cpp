// What each operator says about the integer that it gives. Entailment assumes these facts, and the
// string solver learns them as lemmas, so each must hold for all values of the arguments.

#include "solver/rewriter/ext/arith/entailment.h"
#include "solver/rewriter/ext/expression.h"

namespace rulesmith::ext {
namespace {

/// The arguments of a term, by their positions.
class Arguments {
 public:
  Arguments(ExtRewriter& ext, TermId term) : ext_(ext), arguments_(ext.terms.arguments(term)) {}

  /// An argument that is a number or a formula.
  Expression operator[](size_t i) const { return {ext_, arguments_[i]}; }
  /// The length of an argument that is a string.
  Expression length(size_t i) const { return ext::length(ext_, arguments_[i]); }

 private:
  ExtRewriter& ext_;
  Terms arguments_;
};

/// What is known of `result`, the length of `text`, from the operator of `text`.
Expression length_fact(ExtRewriter& ext, Expression result, TermId text) {
  const Arguments args(ext, text);
  switch (ext.terms.op(text)) {
    case Op::StrSubstr: {
      // The length is 0, or else the lesser of the count and what follows the start.
      const Expression start = args[1];
      const Expression count = args[2];
      const Expression rest = args.length(0) - start;
      return (result.is(0) && (start < 0 || count <= 0 || rest <= 0)) ||
             (start >= 0 && result >= 1 && result <= count && result <= rest &&
              (result >= count || result >= rest));
    }
    case Op::StrReplace:
      // Either the pattern does not occur, or it is exchanged for the replacement.
      return (result.is(args.length(0)) && args.length(1) >= 1) ||
             (result.is(args.length(0) - args.length(1) + args.length(2)) &&
              args.length(1) <= args.length(0));
    case Op::StrFromInt:
      // A number of two or more digits is at least five times their count.
      return (result.is(0) && args[0] < 0) || (result.is(1) && args[0] >= 0 && args[0] <= 9) ||
             (result >= 2 && result * 5 <= args[0]);
    case Op::StrFromCode:
      return (result.is(0) && (args[0] < 0 || args[0] > kMaxCodePoint)) ||
             (result.is(1) && args[0] >= 0 && args[0] <= kMaxCodePoint);
    case Op::Ite:
      return (args[0] && result.is(args.length(1))) || (!args[0] && result.is(args.length(2)));
    default: return {ext, ext.boolean(true)};
  }
}

/// Whether the factors, which are sorted, come in pairs.
bool is_square(Terms factors) {
  for (size_t i = 0; i < factors.size(); i += 2) {
    if (i + 1 == factors.size() || factors[i] != factors[i + 1]) return false;
  }
  return true;
}

bool is_positive_constant(const TermStore& terms, TermId term) {
  return terms.is_constant(term) && terms.value(term).integer() > 0;
}

}  // namespace

TermId integer_fact(ExtRewriter& ext, TermId term) {
  const Expression result(ext, term);
  const Arguments args(ext, term);
  switch (ext.terms.op(term)) {
    case Op::StrLen: return result >= 0 && length_fact(ext, result, ext.terms.argument(term, 0));
    case Op::StrIndexOf: {
      // An empty pattern is found at any start that is in range. A match lies within the text.
      const Expression start = args[2];
      return (result.is(-1) && (args.length(1) >= 1 || start < 0 || start > args.length(0))) ||
             (start >= 0 && result >= start && result + args.length(1) <= args.length(0));
    }
    case Op::StrIndexOfRe: return result >= -1 && result <= args.length(0);
    case Op::StrToInt:
      return result.is(-1) ||
             (result >= 0 && args.length(0) >= 1 && (result <= 9 || args.length(0) >= 2));
    case Op::StrToCode:
      return (result.is(-1) && !args.length(0).is(1)) ||
             (args.length(0).is(1) && result >= 0 && result <= kMaxCodePoint);
    case Op::Ite: return (args[0] && result.is(args[1])) || (!args[0] && result.is(args[2]));
    case Op::Abs: return result >= 0 && (result.is(args[0]) || (result + args[0]).is(0));
    case Op::Mod: {
      // Nothing is known at a zero divisor. Otherwise the result is below the divisor's magnitude.
      const Expression dividend = args[0];
      const Expression divisor = args[1];
      return divisor.is(0) || (result >= 0 && (result < divisor || result + divisor < 0) &&
                               (dividend < 0 || result <= dividend));
    }
    case Op::Div:
      if (!is_positive_constant(ext.terms, args[1])) break;
      return result * args[1] <= args[0] && args[0] < (result + 1) * args[1];
    case Op::Mul:
      if (!is_square(ext.terms.arguments(term))) break;
      return result >= 0;
    case Op::Pow2:
    case Op::Log2: return result >= 0;
    case Op::BvToNat: {
      const Integer limit = Integer::power_of_two(ext.width(ext.terms.argument(term, 0)));
      return result >= 0 && result < Expression(ext, ext.integer(limit));
    }
    default: break;
  }
  return ext.boolean(true);
}

}  // namespace rulesmith::ext
