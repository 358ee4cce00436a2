#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <utility>
#include <vector>

#include <absl/container/node_hash_map.h>

#include "solver/term/term_store.h"

namespace rulesmith::ext {

/// Whether BitEvaluator can compute `op` on formulas and bit-vectors.
inline bool has_circuit(Op op) {
  using enum Op;
  constexpr Op kKnown[] = {Constant, Not,    And,    Or,     Xor,    Ite,    Equal,   BvUlt,
                           BvSlt,    BvNot,  BvAnd,  BvOr,   BvXor,  BvNeg,  BvAdd,   BvMul,
                           BvShl,    BvLshr, BvAshr, BvUdiv, BvUrem, Concat, Extract, Repeat};
  return std::ranges::count(kKnown, op) > 0;
}

/// Computes terms bit by bit, in any Boolean algebra. An `Algebra` has a type `Bit`, and the
/// functions `constant(bool)` and `choose(condition, then, otherwise)`. It recurses, so terms must
/// be small.
///
/// It is separate from the bit-blaster in solver/theory/bv/circuits.h, which builds only gates for
/// the SAT solver. Here a bit is a set of sample points, or a decision diagram.
template <class Algebra>
class BitEvaluator {
 public:
  using Bit = typename Algebra::Bit;
  /// From the lowest bit. A formula has one.
  using Word = std::vector<Bit>;

  BitEvaluator(const TermStore& terms, Algebra& algebra) : terms_(terms), algebra_(algebra) {}

  /// Gives `term` a value. Each subterm that has no circuit needs one.
  void assign(TermId term, const Word& word) { words_.emplace(term, word); }

  /// The reference stays valid.
  const Word& word(TermId term) {
    const auto known = words_.find(term);
    if (known != words_.end()) return known->second;
    Word result = compute(term);
    return words_.emplace(term, std::move(result)).first->second;
  }

  Bit negation(Bit a) { return algebra_.choose(a, zero(), one()); }
  Bit both(Bit a, Bit b) { return algebra_.choose(a, b, zero()); }
  Bit either(Bit a, Bit b) { return algebra_.choose(a, one(), b); }
  Bit differ(Bit a, Bit b) { return algebra_.choose(a, negation(b), b); }

  /// `op` is Equal, BvUlt or BvSlt.
  Bit compare(Op op, const Word& a, const Word& b) {
    assert(a.size() == b.size());
    Bit result = algebra_.constant(op == Op::Equal);
    for (size_t i = 0; i < a.size(); ++i) {
      const bool is_sign = op == Op::BvSlt && i + 1 == a.size();
      const Bit if_different = op == Op::Equal ? zero() : (is_sign ? a[i] : b[i]);
      result = algebra_.choose(differ(a[i], b[i]), if_different, result);
    }
    return result;
  }

  Word number(size_t width, uint64_t value) {
    assert(width <= 64);
    Word result(width);
    for (size_t i = 0; i < width; ++i) result[i] = algebra_.constant((value >> i & 1) != 0);
    return result;
  }

  Word difference(const Word& a, const Word& b) { return sum(a, complement(b), one()); }

  /// `op` is BvShl, BvLshr or BvAshr.
  Word shifted(Op op, const Word& a, size_t places) {
    Word result(a.size(), op == Op::BvAshr ? a.back() : zero());
    for (size_t i = places; i < a.size(); ++i) {
      if (op == Op::BvShl) {
        result[i] = a[i - places];
      } else {
        result[i - places] = a[i];
      }
    }
    return result;
  }

 private:
  Bit zero() { return algebra_.constant(false); }
  Bit one() { return algebra_.constant(true); }

  Word compute(TermId term) {
    const Operator head = terms_.head(term);
    assert(has_circuit(head.op));
    if (head.op == Op::Constant) return literal(term);
    const Terms operands = terms_.arguments(term);
    Word result = word(operands[0]);
    if (head.op == Op::Not || head.op == Op::BvNot) return complement(result);
    if (head.op == Op::BvNeg) return difference(number(result.size(), 0), result);
    if (head.op == Op::Ite) return choose(result[0], word(operands[1]), word(operands[2]));
    if (head.op == Op::Extract) {
      return Word(result.begin() + head.indices[1], result.begin() + head.indices[0] + 1);
    }
    if (head.op == Op::Repeat) {
      for (uint32_t i = 1; i < head.indices[0]; ++i) {
        result = binary(Op::Concat, result, word(operands[0]));
      }
    }
    for (const TermId next : operands.subspan(1)) result = binary(head.op, result, word(next));
    return result;
  }

  Word literal(TermId term) {
    const Value& value = terms_.value(term);
    if (terms_.sort(term) == Sort::boolean()) return {algebra_.constant(value.boolean())};
    const Integer& bits = value.bits().as_unsigned();
    return number(terms_.sort(term).width(), bits.to_unsigned<uint64_t>());
  }

  Word binary(Op op, const Word& a, Word b) {
    if (op == Op::Equal || op == Op::BvUlt || op == Op::BvSlt) return {compare(op, a, b)};
    if (op == Op::BvAdd) return sum(a, b, zero());
    if (op == Op::BvMul) return product(a, b);
    if (is_shift(op)) return shift(op, a, b);
    if (op == Op::BvUdiv || op == Op::BvUrem) return division(op, a, b);
    if (op == Op::Concat) {
      b.insert(b.end(), a.begin(), a.end());
      return b;
    }
    for (size_t i = 0; i < a.size(); ++i) b[i] = gate(op, a[i], b[i]);
    return b;
  }

  Bit gate(Op op, Bit a, Bit b) {
    if (op == Op::And || op == Op::BvAnd) return both(a, b);
    if (op == Op::Or || op == Op::BvOr) return either(a, b);
    assert(op == Op::Xor || op == Op::BvXor);
    return differ(a, b);
  }

  Word complement(Word a) {
    for (Bit& bit : a) bit = negation(bit);
    return a;
  }

  Word choose(Bit condition, const Word& then, Word otherwise) {
    for (size_t i = 0; i < then.size(); ++i) {
      otherwise[i] = algebra_.choose(condition, then[i], otherwise[i]);
    }
    return otherwise;
  }

  Word sum(const Word& a, Word b, Bit carry) {
    for (size_t i = 0; i < a.size(); ++i) {
      const Bit is_one = differ(a[i], b[i]);
      b[i] = differ(is_one, carry);
      carry = algebra_.choose(is_one, carry, a[i]);
    }
    return b;
  }

  /// A negative constant has few bits set once it is negated.
  Word product(const Word& a, const Word& b) {
    const Word nothing = number(a.size(), 0);
    const bool is_negative = a.back() == one();
    const Word factor = is_negative ? difference(nothing, a) : a;
    Word result = nothing;
    for (size_t i = 0; i < a.size(); ++i) {
      if (factor[i] == zero()) continue;
      result = sum(result, choose(factor[i], shifted(Op::BvShl, b, i), nothing), zero());
    }
    return is_negative ? difference(nothing, result) : result;
  }

  Word shift(Op op, Word value, const Word& amount) {
    for (size_t i = 0; i < amount.size(); ++i) {
      value = choose(amount[i], shifted(op, value, size_t{1} << i), value);
    }
    return value;
  }

  /// Long division. The remainder never overflows, since it is at most the bits taken so far.
  Word division(Op op, const Word& dividend, const Word& divisor) {
    Word quotient(dividend.size());
    Word remainder = number(dividend.size(), 0);
    for (size_t i = dividend.size(); i > 0; --i) {
      remainder = shifted(Op::BvShl, remainder, 1);
      remainder[0] = dividend[i - 1];
      quotient[i - 1] = negation(compare(Op::BvUlt, remainder, divisor));
      remainder = choose(quotient[i - 1], difference(remainder, divisor), remainder);
    }
    return op == Op::BvUdiv ? quotient : remainder;
  }

  const TermStore& terms_;
  Algebra& algebra_;
  absl::node_hash_map<TermId, Word> words_;
};

}  // namespace rulesmith::ext
