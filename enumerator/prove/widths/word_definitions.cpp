#include <algorithm>
#include <cassert>

#include "enumerator/prove/widths/words.h"
#include "solver/term/transform.h"

// Defines every operator on bit-vectors by the primitives of words.h, and states its sort rule. The
// definitions in solver/term/derived.cpp cannot serve, since they compute with a width's value.
//
// The letters of signatures are explained at OpInfo::signature.

namespace rulesmith {
namespace {

bool takes_or_gives_bits(Op op) {
  return op == Op::IntToBv || info(op).signature.find_first_of("Vvb") != std::string_view::npos;
}

/// Builds the definition of one application, whose operands have the widths that it asks for.
class WordDefiner {
 public:
  explicit WordDefiner(Words& words) : words_(words), builder_(words.builder) {}

  TermId define(Op op, Terms indices, Terms arguments) {
    if (!indices.empty()) return define_indexed(op, indices, arguments.front());
    if (op == Op::BvIte) return builder_.ite(equals(arguments[0], 1), arguments[1], arguments[2]);
    return define_plain(op, arguments.front(), arguments.back());
  }

 private:
  Expression width(TermId word) { return words_(words_.width(word)); }
  TermId unary(Op primitive, TermId a) { return words_.make(primitive, width(a), {a}); }
  TermId binary(Op primitive, TermId a, TermId b) {
    return words_.make(primitive, width(a), {a, b});
  }
  TermId complement(TermId a) { return unary(Op::BvNot, a); }
  TermId difference(TermId a, TermId b) { return binary(Op::BvAdd, a, unary(Op::BvNeg, b)); }
  Expression equals(TermId a, const Integer& number) {
    return words_(a).is(words_(words_.numeral(number, width(a))));
  }
  Expression is_least_signed(TermId a) {
    return words_(a).is(words_(words_.least_signed(width(a))));
  }
  Expression is_negative(TermId a) {
    return words_(binary(Op::BvSlt, a, words_.numeral(0, width(a))));
  }
  TermId negated_if(TermId condition, TermId a) {
    return builder_.ite(condition, unary(Op::BvNeg, a), a);
  }
  TermId magnitude(TermId a) { return negated_if(is_negative(a), a); }
  Expression unsigned_value(TermId a) { return words_(unary(Op::BvToNat, a)); }

  TermId as_bit(TermId condition) {
    const TermId one_bit = words_.integer(1);
    const TermId zero = words_.numeral(0, one_bit);
    return builder_.ite(condition, words_.numeral(1, one_bit), zero);
  }

  Expression signed_value(TermId a) {
    const Expression value = unsigned_value(a);
    return words_(builder_.ite(is_negative(a), value - words_.power_of_two(width(a)), value));
  }

  /// Whether the integer `exact` is beyond the signed numbers of the width of `a`.
  Expression is_beyond_signed(Expression exact, TermId a) {
    const Expression half = words_.power_of_two(width(a) - 1);
    return exact >= half || exact + half < 0;
  }

  TermId arithmetic_shift(TermId a, TermId amount) {
    const TermId with_ones = complement(binary(Op::BvLshr, complement(a), amount));
    const TermId with_zeros = binary(Op::BvLshr, a, amount);
    return builder_.ite(is_negative(a), with_ones, with_zeros);
  }

  /// Divides the magnitudes of `a` and `b`.
  TermId on_magnitudes(Op division, TermId a, TermId b) {
    const TermId dividend = magnitude(a);
    return binary(division, dividend, magnitude(b));
  }

  TermId signed_quotient(TermId a, TermId b) {
    const TermId quotient = on_magnitudes(Op::BvUdiv, a, b);
    return negated_if(!is_negative(a).is(is_negative(b)), quotient);
  }

  TermId signed_remainder(TermId a, TermId b) {
    const TermId remainder = on_magnitudes(Op::BvUrem, a, b);
    return negated_if(is_negative(a), remainder);
  }

  /// The remainder has the sign of the dividend, and the modulus has that of the divisor.
  TermId signed_modulus(TermId a, TermId b) {
    const TermId remainder = signed_remainder(a, b);
    const TermId has_right_sign = equals(remainder, 0) || is_negative(a).is(is_negative(b));
    return builder_.ite(has_right_sign, remainder, binary(Op::BvAdd, remainder, b));
  }

  TermId define_indexed(Op op, Terms indices, TermId a) {
    const Expression index = words_(indices.front());
    words_.require(index >= (op == Op::IntToBv || op == Op::Repeat ? 1 : 0));
    switch (op) {
      case Op::IntToBv: return words_.numeral(a, index);
      case Op::ZeroExtend:
      case Op::SignExtend: return words_.make(op, width(a) + index, {a});
      case Op::Repeat: return words_.make(op, width(a) * index, {a});
      case Op::RotateLeft: return words_.make(op, width(a), {a, index});
      case Op::RotateRight: {
        const Expression amount = words_(builder_.make(Op::Mod, {index, width(a)}));
        return words_.make(Op::RotateLeft, width(a), {a, width(a) - amount});
      }
      case Op::Extract: {
        const Expression low = words_(indices[1]);
        words_.require(low >= 0 && low <= index && index < width(a));
        return words_.make(op, index - low + 1, {a, low});
      }
      default: throw NotDefinedOnWords();
    }
  }

  /// With one argument, `a` and `b` are the same term.
  TermId define_plain(Op op, TermId a, TermId b) {
    switch (op) {
      case Op::BvNot:
      case Op::BvNeg:
      case Op::BvPopcount:
      case Op::BvToNat:
        return unary(op, a);
        // clang-format off
      case Op::BvAnd: case Op::BvOr: case Op::BvXor: case Op::BvAdd: case Op::BvMul:
      case Op::BvUdiv: case Op::BvUrem: case Op::BvShl: case Op::BvLshr: case Op::BvUlt:
      case Op::BvSlt: return binary(op, a, b);
      // clang-format on
      case Op::Concat: return words_.make(op, width(a) + width(b), {a, b});

      case Op::BvNand: return complement(binary(Op::BvAnd, a, b));
      case Op::BvNor: return complement(binary(Op::BvOr, a, b));
      case Op::BvXnor: return complement(binary(Op::BvXor, a, b));
      case Op::BvSub: return difference(a, b);
      case Op::BvAshr: return arithmetic_shift(a, b);
      case Op::BvSdiv: return signed_quotient(a, b);
      case Op::BvSrem: return signed_remainder(a, b);
      case Op::BvSmod: return signed_modulus(a, b);
      case Op::SbvToInt: return signed_value(a);

      case Op::BvUgt: return binary(Op::BvUlt, b, a);
      case Op::BvUle: return builder_.negation(binary(Op::BvUlt, b, a));
      case Op::BvUge: return builder_.negation(binary(Op::BvUlt, a, b));
      case Op::BvSgt: return binary(Op::BvSlt, b, a);
      case Op::BvSle: return builder_.negation(binary(Op::BvSlt, b, a));
      case Op::BvSge: return builder_.negation(binary(Op::BvSlt, a, b));
      case Op::BvComp: return as_bit(builder_.equal(a, b));
      case Op::BvRedAnd: return as_bit(equals(a, -1));
      case Op::BvRedOr: return as_bit(!equals(a, 0));

      case Op::BvNegO: return is_least_signed(a);
      case Op::BvUaddO: return binary(Op::BvUlt, complement(a), b);
      case Op::BvUsubO: return binary(Op::BvUlt, a, b);
      case Op::BvUmulO:
        return unsigned_value(a) * unsigned_value(b) >= words_.power_of_two(width(a));
      case Op::BvSaddO: return is_beyond_signed(signed_value(a) + signed_value(b), a);
      case Op::BvSsubO: return is_beyond_signed(signed_value(a) - signed_value(b), a);
      case Op::BvSmulO: return is_beyond_signed(signed_value(a) * signed_value(b), a);
      case Op::BvSdivO: return is_least_signed(a) && equals(b, -1);
      default: throw NotDefinedOnWords();
    }
  }

  Words& words_;
  ext::ExtRewriter& builder_;
};

/// Requires what the signature of `op` asks of the widths of `arguments`.
void require_signature(Words& words, Op op, Terms arguments) {
  const std::string_view letters = info(op).parameters();
  TermId shared = kNoTerm;
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (!words.is_word(arguments[i])) continue;
    const char letter = letters[std::min(i, letters.size() - 1)];
    const TermId width = words.width(arguments[i]);
    if (letter == 'b') words.require_equal_widths(width, words.integer(1));
    if (letter != 'V' && letter != 'T') continue;
    if (shared == kNoTerm) shared = width;
    words.require_equal_widths(shared, width);
  }
}

}  // namespace

TermId Words::apply(Op op, Terms indices, Terms arguments) {
  assert(indices.size() == info(op).index_count());
  require_signature(*this, op, arguments);
  if (op == Op::Divisible) {
    require((*this)(indices[0]) >= 1);
    return (*this)(builder.make(Op::Mod, {arguments[0], indices[0]})).is(0);
  }
  if (!takes_or_gives_bits(op)) {
    assert(indices.empty());
    return builder.make(op, arguments);
  }

  WordDefiner definer(*this);
  if (arguments.size() <= 2 || info(op).arity == Arity::Fixed)
    return definer.define(op, indices, arguments);
  return split_into_binary(op, arguments,
                           [&](Op binary, Terms pair) { return definer.define(binary, {}, pair); });
}

}  // namespace rulesmith
