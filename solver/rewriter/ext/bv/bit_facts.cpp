#include "solver/rewriter/ext/bv/bit_facts.h"

#include <algorithm>
#include <cassert>

#include "solver/term/traversal.h"

// `bits` is the known-bits analysis of compilers: each operator maps what is known of its
// arguments' bits to what is known of its own. `at_most` and `fits` compare terms with other terms,
// which masks cannot do, by a few laws of monotonicity and by y < 2^y.

namespace rulesmith::ext {
namespace {

using Bits = BitFacts::Bits;

/// Comparisons do not look into a term with more operands.
constexpr size_t kMostOperands = 6;

Integer ones(uint32_t count) { return Integer::power_of_two(count) - 1; }
Bits nothing_known(uint32_t width) { return {0, ones(width)}; }
Bits not_above(const Integer& greatest, uint32_t width) {
  return {0, ones(significant_bits(greatest, width))};
}
Integer unknown_in(const Bits& bits) { return bits.always ^ bits.possibly; }

Bits complement(const Bits& a, uint32_t width) {
  return {a.possibly ^ ones(width), a.always ^ ones(width)};
}

/// A carry is known where the least and the greatest sum agree on it.
Bits sum(const Bits& a, const Bits& b, uint32_t width) {
  const Integer least = a.always + b.always;
  const Integer greatest = a.possibly + b.possibly;
  const Integer unknown = (least ^ greatest) | unknown_in(a) | unknown_in(b);
  return {(least & ~unknown).low_bits(width), (least | unknown).low_bits(width)};
}

/// The low bits that are known in both factors are known in the product, and trailing zeros add up.
Bits product(const Bits& a, const Bits& b, uint32_t width) {
  const uint32_t known = trailing_zeros(unknown_in(a) | unknown_in(b), width);
  const uint32_t zeros =
      std::min(width, trailing_zeros(a.possibly, width) + trailing_zeros(b.possibly, width));
  const Integer low = (a.always * b.always).low_bits(known);
  const Integer greatest = std::min(a.possibly * b.possibly, ones(width));
  return {low, (low | ~ones(std::max(known, zeros))) & not_above(greatest, width).possibly};
}

/// What is known of a term that is one of two.
Bits either(const Bits& a, const Bits& b) { return {a.always & b.always, a.possibly | b.possibly}; }

/// Goes through the bits of the amount, as a barrel shifter does. `op` is BvShl or BvLshr.
Bits shifted(Op op, Bits bits, const Bits& amount, uint32_t width) {
  if (amount.always >= width) return {0, 0};
  for (uint32_t place = 0; uint64_t{1} << place < width; ++place) {
    if (!amount.possibly.bit(place)) continue;
    const uint64_t distance = uint64_t{1} << place;
    const auto move = [&](const Integer& mask) {
      return op == Op::BvShl ? (mask << distance).low_bits(width) : mask >> distance;
    };
    const Bits moved{move(bits.always), move(bits.possibly)};
    bits = amount.always.bit(place) ? moved : either(bits, moved);
  }
  return amount.possibly >= width ? Bits{0, bits.possibly} : bits;
}

/// The bits of a binary operator whose result has `width` bits.
Bits combine(Op op, const Bits& a, const Bits& b, uint32_t width, uint32_t width_of_b) {
  switch (op) {
    case Op::BvAnd: return {a.always & b.always, a.possibly & b.possibly};
    case Op::BvOr: return {a.always | b.always, a.possibly | b.possibly};
    case Op::BvXor:
      return {(a.always & ~b.possibly) | (b.always & ~a.possibly),
              (a.possibly | b.possibly) & ~(a.always & b.always)};
    case Op::BvAdd: return sum(a, b, width);
    case Op::BvMul: return product(a, b, width);
    case Op::BvShl:
    case Op::BvLshr: return shifted(op, a, b, width);
    case Op::Concat:
      return {a.always << width_of_b | b.always, a.possibly << width_of_b | b.possibly};
    // By zero, the remainder is the dividend and the quotient is all ones.
    case Op::BvUrem:
      return not_above(b.always > 0 ? std::min(a.possibly, b.possibly - 1) : a.possibly, width);
    case Op::BvUdiv:
      return b.always > 0 ? not_above(a.possibly.div(b.always), width) : nothing_known(width);
    default: return nothing_known(width);
  }
}

bool is_subset(Terms few, Terms many) {
  return std::ranges::all_of(few, [&](TermId term) { return std::ranges::count(many, term) > 0; });
}

}  // namespace

uint32_t trailing_zeros(const Integer& number, uint32_t width) {
  if (number.is_zero()) return width;
  return static_cast<uint32_t>(std::min<uint64_t>(number.trailing_zeros(), width));
}

uint32_t significant_bits(const Integer& number, uint32_t width) {
  return static_cast<uint32_t>(number.low_bits(width).bit_length());
}

const Bits& BitFacts::analyse(TermId term) {
  assert(terms_.sort(term).is(SortKind::BitVec));
  fold(terms_, term, bits_,
       [&](TermId subterm, std::span<const Bits> inner) { return compute(subterm, inner); });
  return bits_.at(term);
}

Bits BitFacts::compute(TermId term, std::span<const Bits> arguments) const {
  const uint32_t width = terms_.sort(term).width();
  if (width == 0) return {0, 0};  // A subterm of another sort, whose entry is never used.

  const Operator head = terms_.head(term);
  switch (head.op) {
    case Op::Constant: {
      const Integer& value = terms_.value(term).bits().as_unsigned();
      return {value, value};
    }
    case Op::BvNot: return complement(arguments[0], width);
    case Op::BvNeg: return sum(complement(arguments[0], width), {1, 1}, width);
    case Op::Ite: return either(arguments[1], arguments[2]);
    case Op::Extract: {
      const uint32_t low = head.indices[1];
      return {(arguments[0].always >> low).low_bits(width),
              (arguments[0].possibly >> low).low_bits(width)};
    }
    default: break;
  }
  if (arguments.size() < 2) return nothing_known(width);

  Bits result = arguments[0];
  for (size_t i = 1; i < arguments.size(); ++i) {
    const uint32_t operand_width = terms_.sort(terms_.argument(term, i)).width();
    result = combine(head.op, result, arguments[i], width, operand_width);
  }
  return result;
}

bool BitFacts::at_most(TermId a, TermId b, int levels) {
  if (a == b || bits(a).possibly <= bits(b).always) return true;
  const size_t most_operands = std::max(terms_.arguments(a).size(), terms_.arguments(b).size());
  if (levels == 0 || most_operands > kMostOperands) return false;
  return at_most_with_same_operator(a, b, levels - 1) || at_most_by_left_side(a, b, levels - 1) ||
         at_most_by_right_side(a, b, levels - 1);
}

bool BitFacts::at_most_with_same_operator(TermId a, TermId b, int levels) {
  if (terms_.op(a) != terms_.op(b)) return false;
  const Terms left = terms_.arguments(a);
  const Terms right = terms_.arguments(b);
  switch (terms_.op(a)) {
    case Op::BvAnd: return is_subset(right, left);
    case Op::BvOr: return is_subset(left, right);
    case Op::BvNot: return at_most(right[0], left[0], levels);
    case Op::BvLshr:
    case Op::BvUdiv:
      return at_most(left[0], right[0], levels) && at_most(right[1], left[1], levels);
    default: return false;
  }
}

/// Whether `a` is at most one of its own subterms that is at most `b`.
bool BitFacts::at_most_by_left_side(TermId a, TermId b, int levels) {
  const Terms arguments = terms_.arguments(a);
  const auto is_at_most_b = [&](TermId term) { return at_most(term, b, levels); };
  // y * (z >> e) <= z if y <= e, since then y < 2^e.
  const auto is_shifted_product = [&](TermId factor, TermId shift) {
    return terms_.op(shift) == Op::BvLshr && at_most(factor, terms_.argument(shift, 1), levels) &&
           is_at_most_b(terms_.argument(shift, 0));
  };
  switch (terms_.op(a)) {
    case Op::BvAnd: return std::ranges::any_of(arguments, is_at_most_b);
    case Op::BvLshr:
    case Op::BvUrem: return is_at_most_b(arguments[0]);
    case Op::BvUdiv: return bits(arguments[1]).always > 0 && is_at_most_b(arguments[0]);
    case Op::BvMul:
      return arguments.size() == 2 && (is_shifted_product(arguments[0], arguments[1]) ||
                                       is_shifted_product(arguments[1], arguments[0]));
    default: return false;
  }
}

/// Whether `b` is at least one of its own subterms that is at least `a`.
bool BitFacts::at_most_by_right_side(TermId a, TermId b, int levels) {
  const Terms arguments = terms_.arguments(b);
  const auto is_at_least_a = [&](TermId term) { return at_most(a, term, levels); };
  if (terms_.op(b) == Op::BvOr) return std::ranges::any_of(arguments, is_at_least_a);

  // The complement of z << y ends in y ones, or is all ones. Either way it is at least y.
  const bool is_complement_of_shift =
      terms_.op(b) == Op::BvNot && terms_.op(arguments[0]) == Op::BvShl;
  return is_complement_of_shift && is_at_least_a(terms_.argument(arguments[0], 1));
}

bool BitFacts::fits(TermId term, Terms exponents, int levels) {
  Integer least_sum;
  for (const TermId exponent : exponents) least_sum += bits(exponent).always;
  if (significant_bits(bits(term).possibly, terms_.sort(term).width()) <= least_sum) return true;

  for (const TermId exponent : exponents) {
    if (at_most(term, exponent)) return true;
    // term < 2^(e + (term >> e)), since what the shift by e leaves is less than two to itself.
    const bool is_what_is_left = terms_.op(exponent) == Op::BvLshr &&
                                 terms_.argument(exponent, 0) == term &&
                                 std::ranges::count(exponents, terms_.argument(exponent, 1)) > 0;
    if (is_what_is_left) return true;
  }
  if (levels == 0 || terms_.arguments(term).size() > kMostOperands) return false;
  return fits_by_arguments(term, exponents, levels - 1);
}

bool BitFacts::fits_by_arguments(TermId term, Terms exponents, int levels) {
  const Terms arguments = terms_.arguments(term);
  const auto argument_fits = [&](TermId argument) { return fits(argument, exponents, levels); };
  // Adding y, multiplying by y or shifting left by y adds at most y bits to a value. So one
  // exponent that is at least y pays for that, and the value must fit in the others.
  const auto fits_after_paying = [&](TermId y, TermId value) {
    TermList others(exponents.begin(), exponents.end());
    const auto* found =
        std::ranges::find_if(others, [&](TermId exponent) { return at_most(y, exponent); });
    if (found == others.end()) return false;
    others.erase(found);
    return fits(value, others, levels);
  };

  switch (terms_.op(term)) {
    case Op::BvAnd: return std::ranges::any_of(arguments, argument_fits);
    case Op::BvOr:
    case Op::BvXor: return std::ranges::all_of(arguments, argument_fits);
    case Op::BvShl: return fits_after_paying(arguments[1], arguments[0]);
    case Op::BvAdd:
    case Op::BvMul:
      return arguments.size() == 2 && (fits_after_paying(arguments[0], arguments[1]) ||
                                       fits_after_paying(arguments[1], arguments[0]));
    case Op::BvLshr: {
      TermList more(exponents.begin(), exponents.end());
      more.push_back(arguments[1]);
      return fits(arguments[0], more, levels);
    }
    default: return false;
  }
}

}  // namespace rulesmith::ext
