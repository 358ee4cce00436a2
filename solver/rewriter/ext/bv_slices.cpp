// Extraction, concatenation and extension. Extractions sink to the leaves, and neighbours merge.

#include <algorithm>

#include "solver/rewriter/ext/forms.h"
#include "solver/rewriter/ext/polynomials.h"

namespace rulesmith::ext {
namespace {

TermId extract(Extender& x, TermId term, uint32_t high, uint32_t low) {
  return x.make({Op::Extract, high, low}, {term});
}

TermId concatenate_bits(Extender& x, Terms parts) { return x.join(Op::Concat, Sort(), parts); }

/// A shift by a constant, written as a concatenation. kNoTerm for any other term.
TermId shift_as_concat(Extender& x, TermId term) {
  const Op op = x.terms.op(term);
  const Terms sides = x.terms.arguments(term);
  const uint32_t width = x.width(term);
  if (op == Op::BvMul && x.terms.is_constant(sides[0]) && sides.size() == 2) {
    const BitVector& factor = x.terms.value(sides[0]).bits();
    const uint32_t zeros = Polynomial(width, factor.as_unsigned()).trailing_zeros();
    if (zeros == 0 || zeros == width) return kNoTerm;
    const TermId odd = x.bits(width - zeros, factor.as_unsigned() >> zeros);
    return x.make(Op::Concat, {x.make(Op::BvMul, {odd, extract(x, sides[1], width - zeros - 1, 0)}),
                               x.bits(zeros, 0)});
  }
  if ((op != Op::BvLshr && op != Op::BvAshr) || !x.terms.is_constant(sides[1])) return kNoTerm;
  const Integer& amount = x.terms.value(sides[1]).bits().as_unsigned();
  if (amount >= width) return kNoTerm;
  const auto places = amount.to_unsigned<uint32_t>();
  return x.make({op == Op::BvLshr ? Op::ZeroExtend : Op::SignExtend, places},
                {extract(x, sides[0], width - 1, places)});
}

TermId extraction(Extender& x, TermId term) {
  const auto [high, low] = x.terms.head(term).indices;
  const TermId whole = x.terms.argument(term, 0);
  const Op op = x.terms.op(whole);
  TermList parts = x.operands(op, whole);
  if (op == Op::Concat) {
    TermList kept;
    uint32_t top = x.width(whole);
    for (const TermId part : parts) {
      const uint32_t bottom = top - x.width(part);
      if (bottom <= high && low < top)
        kept.push_back(
            extract(x, part, std::min(high, top - 1) - bottom, std::max(low, bottom) - bottom));
      top = bottom;
    }
    return concatenate_bits(x, kept);
  }
  if (op == Op::Repeat && x.width(parts[0]) == 1)
    return x.make({Op::Repeat, high - low + 1}, parts);
  if (const TermId shifted = shift_as_concat(x, whole); shifted != kNoTerm)
    return extract(x, shifted, high, low);
  // The low bits of a sum or a product depend only on the low bits of its operands.
  const bool carries = op == Op::BvAdd || op == Op::BvMul || op == Op::BvNeg;
  if (!is_bitwise(op) && (!carries || (low > 0 && high + 1 == x.width(whole)))) return term;
  for (TermId& part : parts) part = extract(x, part, high, carries ? 0 : low);
  return extract(x, x.make(op, parts), high - (carries ? 0 : low), carries ? low : 0);
}

/// A bit, and how often the term repeats it.
std::pair<TermId, uint32_t> as_run(const Extender& x, TermId term) {
  const bool repeats = x.terms.op(term) == Op::Repeat && x.width(x.terms.argument(term, 0)) == 1;
  if (repeats) return {x.terms.argument(term, 0), x.width(term)};
  return {x.width(term) == 1 ? term : kNoTerm, 1};
}

/// One term for two neighbours, or kNoTerm.
TermId merged(Extender& x, TermId upper, TermId lower) {
  const auto [bit, count] = as_run(x, upper);
  if (bit != kNoTerm && bit == as_run(x, lower).first)
    return x.make({Op::Repeat, count + x.width(lower)}, {bit});
  const Operator above = x.terms.head(upper);
  const Operator below = x.terms.head(lower);
  if (above.op != Op::Extract || below.op != Op::Extract ||
      above.indices[1] != below.indices[0] + 1 ||
      x.terms.argument(upper, 0) != x.terms.argument(lower, 0))
    return kNoTerm;
  return extract(x, x.terms.argument(upper, 0), above.indices[0], below.indices[1]);
}

TermId concatenated_bits(Extender& x, TermId term) {
  TermList parts;
  for (const TermId part : x.terms.arguments(term)) {
    const TermId both = parts.empty() ? kNoTerm : merged(x, parts.back(), part);
    if (both != kNoTerm) parts.pop_back();
    parts.push_back(both != kNoTerm ? both : part);
  }
  return concatenate_bits(x, parts);
}

/// The places where a concatenation or a mask passes from one part to the next.
void add_seams(Extender& x, TermId term, std::vector<uint32_t>& seams) {
  uint32_t place = x.width(term);
  for (const TermId part : x.operands(Op::Concat, term)) {
    seams.push_back(place);
    place -= x.width(part);
  }
}

/// Applies `op` to the operands slice by slice, from the highest.
TermList by_slices(Extender& x, Op op, Terms operands) {
  constexpr size_t kMostSlices = 16;
  std::vector<uint32_t> seams{0};
  for (const TermId operand : operands) add_seams(x, operand, seams);
  std::ranges::sort(seams, std::greater());
  seams.erase(std::unique(seams.begin(), seams.end()), seams.end());
  TermList results;
  for (size_t i = 1; i < seams.size() && seams.size() <= kMostSlices; ++i) {
    TermList slices;
    for (const TermId operand : operands)
      slices.push_back(extract(x, operand, seams[i - 1] - 1, seams[i]));
    results.push_back(x.make(op, slices));
  }
  return results;
}

bool has_concat(const Extender& x, Terms operands) {
  return std::ranges::any_of(operands,
                             [&](TermId operand) { return x.terms.op(operand) == Op::Concat; });
}

}  // namespace

TermId bv_slice(Extender& x, TermId term) {
  constexpr uint32_t kMostCopies = 8;
  const Operator head = x.terms.head(term);
  const Terms arguments = x.terms.arguments(term);
  const uint32_t width = x.width(arguments[0]);
  const uint32_t count = head.indices[0];
  switch (head.op) {
    case Op::Extract: return extraction(x, term);
    case Op::Concat: return concatenated_bits(x, term);
    case Op::SignExtend:
      return x.make(Op::Concat,
                    {x.make({Op::Repeat, count}, {extract(x, arguments[0], width - 1, width - 1)}),
                     arguments[0]});
    case Op::Repeat:
      return width == 1 || count > kMostCopies ? term
                                               : concatenate_bits(x, TermList(count, arguments[0]));
    case Op::RotateLeft:
      return x.make(Op::Concat, {extract(x, arguments[0], width - count - 1, 0),
                                 extract(x, arguments[0], width - 1, width - count)});
    case Op::BvMul:
    case Op::BvLshr:
    case Op::BvAshr: {
      const TermId shifted = has_concat(x, arguments) ? shift_as_concat(x, term) : kNoTerm;
      return shifted != kNoTerm ? shifted : term;
    }
    case Op::Equal: {
      const auto is_sliced = [&](TermId side) {
        return x.terms.op(side) == Op::Concat || x.terms.is_constant(side);
      };
      const TermList parts = std::ranges::all_of(arguments, is_sliced)
                                 ? by_slices(x, Op::Equal, arguments)
                                 : TermList();
      return parts.size() < 2 ? term : x.make(Op::And, parts);
    }
    default: return term;
  }
}

/// Each slice can then be simplified alone, and a constant one needs no gates.
TermId bitwise_over_concat(Extender& x, TermId term) {
  const Terms arguments = x.terms.arguments(term);
  if (!is_bitwise(x.terms.op(term)) || !has_concat(x, arguments)) return term;
  const TermList parts = by_slices(x, x.terms.op(term), arguments);
  return parts.empty() ? term : concatenate_bits(x, parts);
}

}  // namespace rulesmith::ext
