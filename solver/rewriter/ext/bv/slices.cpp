// The steps of `ext` for extraction, concatenation and extension. Extractions sink towards the
// variables and concatenations rise, so a term that only moves bits about becomes a concatenation
// of slices of variables. Neighbouring slices are then merged, which makes that form unique.

#include <algorithm>
#include <functional>
#include <vector>

#include "solver/rewriter/ext/bv/bit_facts.h"
#include "solver/rewriter/ext/bv/polynomials.h"
#include "solver/rewriter/ext/steps.h"

namespace rulesmith::ext {
namespace {

TermId extract(ExtRewriter& ext, TermId term, uint32_t high, uint32_t low) {
  return ext.make({Op::Extract, high, low}, {term});
}

/// There is at least one part.
TermId concat(ExtRewriter& ext, Terms parts) { return ext.join(Op::Concat, Sort(), parts); }

bool has_concat(const TermStore& terms, Terms operands) {
  return std::ranges::any_of(operands, [&](TermId term) { return terms.op(term) == Op::Concat; });
}

/// A right shift by a constant, or a product with an even constant, written as a concatenation or
/// an extension. kNoTerm for any other term.
TermId shift_as_concat(ExtRewriter& ext, TermId term) {
  const Op op = ext.terms.op(term);
  const Terms operands = ext.terms.arguments(term);
  const uint32_t width = ext.width(term);
  if (op == Op::BvMul && operands.size() == 2 && ext.terms.is_constant(operands[0])) {
    const Integer& factor = ext.terms.value(operands[0]).bits().as_unsigned();
    const uint32_t zeros = trailing_zeros(factor, width);
    if (zeros == 0 || zeros == width) return kNoTerm;
    const TermId odd_factor = ext.bits(width - zeros, factor >> zeros);
    const TermId low_bits = extract(ext, operands[1], width - zeros - 1, 0);
    return ext.make(Op::Concat, {ext.make(Op::BvMul, {odd_factor, low_bits}), ext.bits(zeros, 0)});
  }

  const bool is_right_shift = op == Op::BvLshr || op == Op::BvAshr;
  if (!is_right_shift || !ext.terms.is_constant(operands[1])) return kNoTerm;
  const Integer& amount = ext.terms.value(operands[1]).bits().as_unsigned();
  if (amount >= width) return kNoTerm;
  const auto places = amount.to_unsigned<uint32_t>();
  const Op extension = op == Op::BvLshr ? Op::ZeroExtend : Op::SignExtend;
  return ext.make({extension, places}, {extract(ext, operands[0], width - 1, places)});
}

// match:  (extract h l (concat s t ...))
// result: the concatenation of what lies between bits h and l in each operand
Rewritten extract_of_concat(ExtRewriter& ext, TermId whole, uint32_t high, uint32_t low) {
  TermList slices;
  uint32_t end = ext.width(whole);  // Each operand has the bits from `start` up to `end`.
  for (const TermId operand : ext.terms.arguments(whole)) {
    const uint32_t start = end - ext.width(operand);
    if (start <= high && low < end) {
      const uint32_t highest = std::min(high, end - 1);
      const uint32_t lowest = std::max(low, start);
      slices.push_back(extract(ext, operand, highest - start, lowest - start));
    }
    end = start;
  }
  return {Rewrite::ExtractOfConcat, concat(ext, slices)};
}

std::optional<Rewritten> extraction(ExtRewriter& ext, TermId term) {
  const uint32_t high = ext.terms.head(term).indices[0];
  const uint32_t low = ext.terms.head(term).indices[1];
  const TermId whole = ext.terms.argument(term, 0);
  const Op op = ext.terms.op(whole);
  const Terms operands = ext.terms.arguments(whole);
  if (op == Op::Concat) return extract_of_concat(ext, whole, high, low);

  // match:  (extract h l (repeat n b)), where b has one bit
  // result: (repeat (+ (- h l) 1) b)
  if (op == Op::Repeat && ext.width(operands[0]) == 1) {
    return Rewritten{Rewrite::ExtractOfRepeat, ext.make({Op::Repeat, high - low + 1}, operands)};
  }

  // match:  (extract h l s), where s shifts by a constant, as in (bvlshr t 2) or (bvmul 4 t)
  // result: the same, with s written as a concatenation
  const TermId shifted = shift_as_concat(ext, whole);
  if (shifted != kNoTerm)
    return Rewritten{Rewrite::ExtractOfShift, extract(ext, shifted, high, low)};

  const auto on_slices_from = [&](uint32_t lowest) {
    TermList slices;
    for (const TermId operand : operands) slices.push_back(extract(ext, operand, high, lowest));
    return ext.make(op, slices);
  };

  // match:  (extract h l (bvand s t ...)), and likewise bvor, bvxor and bvnot
  // result: (bvand (extract h l s) (extract h l t) ...)
  if (is_bitwise(op)) {
    return Rewritten{Rewrite::ExtractOfBitwise, extract(ext, on_slices_from(low), high - low, 0)};
  }

  // match:  (extract h l (bvadd s t ...)), and likewise bvmul and bvneg, if h is not the top bit.
  //         Carries go only upwards.
  // result: (extract h l (bvadd (extract h 0 s) (extract h 0 t) ...))
  const bool is_arithmetic = op == Op::BvAdd || op == Op::BvMul || op == Op::BvNeg;
  if (!is_arithmetic || (low > 0 && high + 1 == ext.width(whole))) return std::nullopt;
  return Rewritten{Rewrite::ExtractOfArithmetic, extract(ext, on_slices_from(0), high, low)};
}

/// The one-bit term of which `term` is one or more copies, or kNoTerm.
TermId repeated_bit(const ExtRewriter& ext, TermId term) {
  const TermId bit = ext.terms.op(term) == Op::Repeat ? ext.terms.argument(term, 0) : term;
  return ext.width(bit) == 1 ? bit : kNoTerm;
}

/// One term for two neighbours in a concatenation, or kNoTerm.
TermId merge_slices(ExtRewriter& ext, TermId upper, TermId lower) {
  const TermId bit = repeated_bit(ext, upper);
  if (bit != kNoTerm && bit == repeated_bit(ext, lower)) {
    return ext.make({Op::Repeat, ext.width(upper) + ext.width(lower)}, {bit});
  }

  const Operator above = ext.terms.head(upper);
  const Operator below = ext.terms.head(lower);
  const bool are_adjacent = above.op == Op::Extract && below.op == Op::Extract &&
                            above.indices[1] == below.indices[0] + 1 &&
                            ext.terms.argument(upper, 0) == ext.terms.argument(lower, 0);
  if (!are_adjacent) return kNoTerm;
  return extract(ext, ext.terms.argument(upper, 0), above.indices[0], below.indices[1]);
}

// match:  (concat ... (extract h (+ m 1) s) (extract m l s) ...), or copies of one bit side by side
// result: (concat ... (extract h l s) ...), or one repeat of that bit
Rewritten merge_neighbours(ExtRewriter& ext, Terms operands) {
  TermList parts;
  for (const TermId operand : operands) {
    const TermId merged = parts.empty() ? kNoTerm : merge_slices(ext, parts.back(), operand);
    if (merged != kNoTerm) {
      parts.back() = merged;
    } else {
      parts.push_back(operand);
    }
  }
  return {Rewrite::ConcatMergeSlices, concat(ext, parts)};
}

/// Cuts all operands wherever one of them is a concatenation, and applies `op` slice by slice. The
/// results start with the highest slice, and there are none if the slices would be too many.
TermList apply_by_slices(ExtRewriter& ext, Op op, Terms operands) {
  constexpr size_t kMostCuts = 16;

  std::vector<uint32_t> cuts{0};
  for (const TermId operand : operands) {
    uint32_t place = ext.width(operand);
    for (const TermId part : ext.operands(Op::Concat, operand)) {
      cuts.push_back(place);
      place -= ext.width(part);
    }
  }
  std::ranges::sort(cuts, std::greater());
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  if (cuts.size() > kMostCuts) return {};

  TermList results;
  for (size_t i = 1; i < cuts.size(); ++i) {
    TermList slices;
    for (const TermId operand : operands) {
      slices.push_back(extract(ext, operand, cuts[i - 1] - 1, cuts[i]));
    }
    results.push_back(ext.make(op, slices));
  }
  return results;
}

// match:  (= s t), where each side is a concatenation or a constant
// result: the conjunction of the equalities of their slices
std::optional<Rewritten> equality_by_slices(ExtRewriter& ext, Terms sides) {
  const auto has_slices = [&](TermId side) {
    return ext.terms.op(side) == Op::Concat || ext.terms.is_constant(side);
  };
  if (!std::ranges::all_of(sides, has_slices)) return std::nullopt;
  const TermList equalities = apply_by_slices(ext, Op::Equal, sides);
  if (equalities.size() < 2) return std::nullopt;
  return Rewritten{Rewrite::EqualBySlices, ext.make(Op::And, equalities)};
}

}  // namespace

std::optional<Rewritten> bv_slice(ExtRewriter& ext, TermId term) {
  constexpr uint32_t kMostCopies = 8;

  const Operator head = ext.terms.head(term);
  const Terms arguments = ext.terms.arguments(term);
  const TermId first = arguments[0];
  const uint32_t width = ext.width(first);
  const uint32_t count = head.indices[0];
  switch (head.op) {
    case Op::Extract: return extraction(ext, term);
    case Op::Concat: return merge_neighbours(ext, arguments);
    case Op::Equal: return equality_by_slices(ext, arguments);

    // match:  (sign_extend n s), where s has w bits
    // result: (concat (repeat n (extract w-1 w-1 s)) s)
    case Op::SignExtend: {
      const TermId signs =
          ext.make({Op::Repeat, count}, {extract(ext, first, width - 1, width - 1)});
      return Rewritten{Rewrite::SignExtendAsConcat, ext.make(Op::Concat, {signs, first})};
    }

    // match:  (repeat n s), where n is small and s has more than one bit
    // result: (concat s s ...)
    case Op::Repeat:
      if (width == 1 || count > kMostCopies) return std::nullopt;
      return Rewritten{Rewrite::RepeatAsConcat, concat(ext, TermList(count, first))};

    // match:  (rotate_left n s), where s has w bits
    // result: (concat (extract w-n-1 0 s) (extract w-1 w-n s))
    case Op::RotateLeft: {
      const TermId upper = extract(ext, first, width - count - 1, 0);
      const TermId lower = extract(ext, first, width - 1, width - count);
      return Rewritten{Rewrite::RotateAsConcat, ext.make(Op::Concat, {upper, lower})};
    }

    // match:  a concatenation that is shifted by a constant, as in (bvlshr (concat s t) 8)
    // result: the same as a concatenation, (concat #x00 (extract 15 8 (concat s t)))
    case Op::BvMul:
    case Op::BvLshr:
    case Op::BvAshr: {
      const TermId shifted =
          has_concat(ext.terms, arguments) ? shift_as_concat(ext, term) : kNoTerm;
      if (shifted == kNoTerm) return std::nullopt;
      return Rewritten{Rewrite::ShiftOfConcat, shifted};
    }
    default: return std::nullopt;
  }
}

// match:  (bvand (concat s t) u), and likewise bvor, bvxor and bvnot
// result: (concat (bvand s u1) (bvand t u0)), where u1 and u0 are the slices of u. Each part can
//         then be simplified alone, and a constant one needs no gates.
std::optional<Rewritten> bitwise_over_concat(ExtRewriter& ext, TermId term) {
  const Op op = ext.terms.op(term);
  const Terms operands = ext.terms.arguments(term);
  if (!is_bitwise(op) || !has_concat(ext.terms, operands)) return std::nullopt;
  const TermList parts = apply_by_slices(ext, op, operands);
  if (parts.empty()) return std::nullopt;
  return Rewritten{Rewrite::BitwiseOverConcat, concat(ext, parts)};
}

}  // namespace rulesmith::ext
