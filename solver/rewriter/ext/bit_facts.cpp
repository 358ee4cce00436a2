#include "solver/rewriter/ext/bit_facts.h"

#include <algorithm>
#include <bit>

#include "solver/term/traversal.h"

namespace rulesmith::ext {
namespace {

using Bits = BitFacts::Bits;

constexpr size_t kMostOperands = 6;

Integer ones(uint32_t count) { return Integer::power_of_two(count) - 1; }

/// Carries are known as far as the least and the greatest sum agree on them.
Bits sum(const Bits& a, const Bits& b, uint32_t width) {
  const Integer least = a.always + b.always;
  const Integer unknown =
      (least ^ (a.possibly + b.possibly)) | (a.always ^ a.possibly) | (b.always ^ b.possibly);
  return {(least & ~unknown).low_bits(width), (least | unknown).low_bits(width)};
}

Bits complement(const Bits& a, uint32_t width) {
  return {a.possibly ^ ones(width), a.always ^ ones(width)};
}

/// The low bits that are known in both factors are known in the product, and zeros add up.
Bits product(const Bits& a, const Bits& b, uint32_t width) {
  const uint32_t known = trailing_zeros((a.always ^ a.possibly) | (b.always ^ b.possibly), width);
  const uint32_t zeros =
      std::min(width, trailing_zeros(a.possibly, width) + trailing_zeros(b.possibly, width));
  const Integer low = (a.always * b.always).low_bits(known);
  const Integer greatest = std::min(a.possibly * b.possibly, ones(width));
  return {low, (low | ~ones(std::max(known, zeros))) & ones(significant_bits(greatest, width))};
}

/// Goes through the bits of the amount, as a barrel shifter does.
Bits shifted(Bits bits, const Bits& amount, bool left, uint32_t width) {
  if (amount.always >= width) return {0, 0};
  for (uint32_t place = 0; uint64_t{1} << place < width; ++place) {
    if (!amount.possibly.bit(place)) continue;
    const auto move = [&](const Integer& mask) {
      return left ? (mask << (uint64_t{1} << place)).low_bits(width)
                  : mask >> (uint64_t{1} << place);
    };
    const Bits moved{move(bits.always), move(bits.possibly)};
    bits = amount.always.bit(place)
               ? moved
               : Bits{bits.always & moved.always, bits.possibly | moved.possibly};
  }
  return amount.possibly >= width ? Bits{0, bits.possibly} : bits;
}

Bits combine(Op op, const Bits& a, const Bits& b, uint32_t width, uint32_t second_width) {
  switch (op) {
    case Op::BvAnd: return {a.always & b.always, a.possibly & b.possibly};
    case Op::BvOr: return {a.always | b.always, a.possibly | b.possibly};
    case Op::BvXor:
      return {(a.always & ~b.possibly) | (b.always & ~a.possibly),
              (a.possibly | b.possibly) & ~(a.always & b.always)};
    case Op::BvAdd: return sum(a, b, width);
    case Op::BvMul: return product(a, b, width);
    case Op::BvShl:
    case Op::BvLshr: return shifted(a, b, op == Op::BvShl, width);
    case Op::Concat:
      return {a.always << second_width | b.always, a.possibly << second_width | b.possibly};
    case Op::BvUrem:
      return {0, ones(significant_bits(
                     b.always > 0 ? std::min(a.possibly, b.possibly - 1) : a.possibly, width))};
    case Op::BvUdiv:
      return {0, ones(b.always > 0 ? significant_bits(a.possibly.div(b.always), width) : width)};
    default: return {0, ones(width)};
  }
}

}  // namespace

uint32_t trailing_zeros(const Integer& number, uint32_t width) {
  if (number.is_zero()) return width;
  if (const std::optional<int64_t> word = number.to_int64())
    return std::min(width, static_cast<uint32_t>(std::countr_zero(static_cast<uint64_t>(*word))));
  uint32_t count = 0;
  while (count < width && !number.bit(count)) ++count;
  return count;
}

uint32_t significant_bits(const Integer& number, uint32_t width) {
  while (width > 0 && !number.bit(width - 1)) --width;
  return width;
}

const Bits& BitFacts::bits(TermId term) {
  if (!bits_.contains(term))
    fold(terms_, term, bits_,
         [&](TermId part, std::span<const Bits> inner) { return compute(part, inner); });
  return bits_.at(term);
}

Bits BitFacts::compute(TermId term, std::span<const Bits> arguments) const {
  const uint32_t width = terms_.sort(term).width();
  const Operator head = terms_.head(term);
  if (width == 0) return {0, 0};
  switch (head.op) {
    case Op::Constant:
      return {terms_.value(term).bits().as_unsigned(), terms_.value(term).bits().as_unsigned()};
    case Op::BvNot: return complement(arguments[0], width);
    case Op::BvNeg: return sum(complement(arguments[0], width), {1, 1}, width);
    case Op::Ite:
      return {arguments[1].always & arguments[2].always,
              arguments[1].possibly | arguments[2].possibly};
    case Op::Extract:
      return {(arguments[0].always >> head.indices[1]).low_bits(width),
              (arguments[0].possibly >> head.indices[1]).low_bits(width)};
    default: break;
  }
  if (arguments.size() < 2) return {0, ones(width)};
  Bits result = arguments[0];
  for (size_t i = 1; i < arguments.size(); ++i)
    result = combine(head.op, result, arguments[i], width,
                     terms_.sort(terms_.argument(term, i)).width());
  return result;
}

bool BitFacts::at_most(TermId a, TermId b, int depth) {
  if (a == b || bits(a).possibly <= bits(b).always) return true;
  const Terms left = terms_.arguments(a);
  const Terms right = terms_.arguments(b);
  if (depth == 0 || left.size() > kMostOperands || right.size() > kMostOperands) return false;
  const auto is_below = [&](TermId part) { return at_most(part, b, depth - 1); };
  const auto is_above = [&](TermId part) { return at_most(a, part, depth - 1); };
  const auto all_among = [](Terms few, Terms many) {
    return std::ranges::all_of(few,
                               [&](TermId part) { return std::ranges::count(many, part) > 0; });
  };
  const Op op = terms_.op(a);
  if (op == terms_.op(b)) {
    if ((op == Op::BvAnd && all_among(right, left)) || (op == Op::BvOr && all_among(left, right)))
      return true;
    if (op == Op::BvNot && at_most(right[0], left[0], depth - 1)) return true;
    if ((op == Op::BvLshr || op == Op::BvUdiv) && at_most(left[0], right[0], depth - 1) &&
        at_most(right[1], left[1], depth - 1))
      return true;
  }
  if (terms_.op(b) == Op::BvNot && terms_.op(right[0]) == Op::BvShl &&
      is_above(terms_.argument(right[0], 1)))
    return true;
  // y * (z >> y) is at most z.
  for (size_t i = 0; i < 2 && op == Op::BvMul && left.size() == 2; ++i) {
    const Terms shift = terms_.arguments(left[i]);
    if (terms_.op(left[i]) == Op::BvLshr && at_most(left[1 - i], shift[1], depth - 1) &&
        is_below(shift[0]))
      return true;
  }
  const bool shrinks =
      op == Op::BvLshr || op == Op::BvUrem || (op == Op::BvUdiv && bits(left[1]).always > 0);
  return (shrinks && is_below(left[0])) ||
         (op == Op::BvAnd && std::ranges::any_of(left, is_below)) ||
         (terms_.op(b) == Op::BvOr && std::ranges::any_of(right, is_above));
}

bool BitFacts::fits(TermId term, Terms exponents, int depth) {
  Integer fixed;
  for (const TermId exponent : exponents) fixed += bits(exponent).always;
  if (significant_bits(bits(term).possibly, terms_.sort(term).width()) <= fixed) return true;
  const auto bounds = [&](TermId exponent) {
    const bool is_remainder = terms_.op(exponent) == Op::BvLshr &&
                              terms_.argument(exponent, 0) == term &&
                              std::ranges::count(exponents, terms_.argument(exponent, 1)) > 0;
    return is_remainder || at_most(term, exponent);
  };
  if (std::ranges::any_of(exponents, bounds)) return true;
  const Terms parts = terms_.arguments(term);
  if (depth == 0 || parts.size() > kMostOperands) return false;
  const auto part_fits = [&](TermId part) { return fits(part, exponents, depth - 1); };
  // A summand or a factor that is at most y adds no more than y bits, and so does a shift by y.
  const auto uses_up = [&](TermId amount, TermId other) {
    TermList rest(exponents.begin(), exponents.end());
    const auto* found =
        std::ranges::find_if(rest, [&](TermId exponent) { return at_most(amount, exponent); });
    if (found == rest.end()) return false;
    rest.erase(found);
    return fits(other, rest, depth - 1);
  };
  switch (terms_.op(term)) {
    case Op::BvAnd: return std::ranges::any_of(parts, part_fits);
    case Op::BvOr:
    case Op::BvXor: return std::ranges::all_of(parts, part_fits);
    case Op::BvShl: return uses_up(parts[1], parts[0]);
    case Op::BvAdd:
    case Op::BvMul:
      return parts.size() == 2 && (uses_up(parts[0], parts[1]) || uses_up(parts[1], parts[0]));
    case Op::BvLshr: {
      TermList more(exponents.begin(), exponents.end());
      more.push_back(parts[1]);
      return fits(parts[0], more, depth - 1);
    }
    default: return false;
  }
}

}  // namespace rulesmith::ext
