// The part of SliceForms that writes the term for a sum, and the step of `ext` that gives a term
// this normal form.

#include "solver/rewriter/ext/bv/sums/slice_forms.h"

#include <algorithm>
#include <cassert>
#include <optional>
#include <span>

#include "solver/rewriter/ext/bv/polynomials.h"
#include "solver/rewriter/ext/steps.h"

namespace rulesmith::ext {
namespace {

/// Whether `term` is a product with a multiple of four. Doubling alone is left to the polynomials.
bool is_left_shift(const TermStore& terms, TermId term) {
  if (terms.op(term) != Op::BvMul || !terms.is_constant(terms.argument(term, 0))) return false;
  const Integer& factor = terms.value(terms.argument(term, 0)).bits().as_unsigned();
  return factor.trailing_zeros() >= 2;
}

/// Whether the part of `term` that a BitSum describes has a slice in it. With `counts_masks`, a
/// mask or a shift by a constant counts as one too.
bool has_readable_slice(const TermStore& terms, TermId term, bool counts_masks) {
  const Op op = terms.op(term);
  const Terms operands = terms.arguments(term);
  if (op == Op::Concat || op == Op::Extract || op == Op::Repeat) return true;
  if (op == Op::BvLshr || op == Op::BvAshr) return counts_masks && terms.is_constant(operands[1]);

  const bool can_mask = is_bitwise(op);
  const bool is_comparison = op == Op::Equal || op == Op::BvUlt || op == Op::BvSlt;
  const bool is_arithmetic = op == Op::BvAdd || op == Op::BvNeg || op == Op::BvMul;
  if (!can_mask && !is_comparison && !is_arithmetic) return false;
  return std::ranges::any_of(operands, [&](TermId operand) {
    const bool is_mask = can_mask && terms.is_constant(operand);
    const bool is_shift = op != Op::BvNot && is_left_shift(terms, operand);
    return (counts_masks && (is_mask || is_shift)) ||
           has_readable_slice(terms, operand, counts_masks);
  });
}

}  // namespace

bool SliceForms::can_read(TermId term) {
  constexpr uint32_t kLargestTerm = 48;

  const bool is_formula = ext_.terms.sort(term) == Sort::boolean();
  const uint32_t width = ext_.width(is_formula ? ext_.terms.argument(term, 0) : term);
  return width > 0 && width <= BitSum::kMostBits && ext_.measure(term).size <= kLargestTerm;
}

bool SliceForms::applies_to(TermId term) {
  // The steps for shifts know masks, and do not know slices.
  const bool counts_masks = !ext_.measure(term).has_variable_shift;
  return can_read(term) && has_readable_slice(ext_.terms, term, counts_masks);
}

bool SliceForms::is_short_enough(TermId result, TermId term) {
  constexpr uint32_t kMostGrowth = 16;
  return ext_.measure(result).size <= ext_.measure(term).size + kMostGrowth;
}

TermId SliceForms::settle(TermId written) {
  const TermId local = ext_.rewrite_locally(written);
  TermList operands;
  for (const TermId operand : ext_.terms.arguments(local))
    operands.push_back(ext_.rewrite(operand));
  return operands.empty() ? local
                          : ext_.rewrite_locally(ext_.make(ext_.terms.head(local), operands));
}

TermId SliceForms::to_term(const BitSum& sum) {
  const auto is_whole = [&](const BitSum::Run& run) { return is_word(sum, run); };
  if (std::ranges::all_of(sum.runs(), is_whole)) return write_runs(sum);

  BitSum high = sum;
  const Wires low = take_low_wires(high);
  if (low.empty()) return write_runs(sum);
  if (high.width() > 0) return ext_.make(Op::Concat, {write_runs(high), write_wires(low)});

  TermId word = as_masked_words(low);
  if (word == kNoTerm) word = as_shifted_word(low);
  // If the word were read with other sources, it would be written in another way the next time.
  const bool reads_back = word != kNoTerm && wires_of(ext_.rewrite_locally(word)) == low;
  return reads_back ? word : write_wires(low);
}

/// Takes the low bits off `sum` that are wires. Unless that is all of them, it stops where no carry
/// would be left behind as a summand of its own: x + 1 is not split, though its lowest bit is
/// known.
Wires SliceForms::take_low_wires(BitSum& sum) {
  const size_t most_runs = sum.runs().size();
  BitSum rest = sum;
  Wires wires;
  size_t taken = 0;
  while (rest.width() > 0) {
    const std::optional<Wire> lowest = rest.take_lowest_bit();
    if (!lowest) break;
    wires.push_back(*lowest);
    if (rest.runs().size() > most_runs) continue;
    sum = rest;
    taken = wires.size();
  }
  wires.resize(taken);
  return wires;
}

/// Whether `run` can be written as a slice that is as wide as the sum, with no extension.
bool SliceForms::is_word(const BitSum& sum, const BitSum::Run& run) const {
  return sum.reaches_top(run) && run.low + sum.width() <= ext_.width(run.source);
}

TermId SliceForms::write_runs(const BitSum& sum) {
  const uint32_t width = sum.width();
  TermList summands{ext_.bits(width, Integer::from_unsigned(sum.constant()))};
  for (const BitSum::Run& run : sum.runs()) {
    const uint32_t length = is_word(sum, run) ? width : run.length;
    const Operator extension{run.is_signed ? Op::SignExtend : Op::ZeroExtend, width - length};
    const TermId number = ext_.make(extension, {slice(run.source, run.low, length)});
    summands.push_back(
        ext_.make(Op::BvMul, {ext_.bits(width, Integer::from_unsigned(run.coefficient)), number}));
  }
  return ext_.join(width == 1 ? Op::BvXor : Op::BvAdd, Sort(), summands);
}

TermId SliceForms::write_wires(const Wires& wires) {
  TermList parts;
  for (std::span<const Wire> rest = wires; !rest.empty();) {
    const uint32_t length = stretch_of(rest);
    parts.push_back(write_stretch(rest.first(length)));
    rest = rest.subspan(length);
  }
  std::ranges::reverse(parts);
  return ext_.join(Op::Concat, Sort(), parts);
}

/// A disjunction of one or two whole words under masks, if every wire has kept its place. Otherwise
/// kNoTerm. The polynomials would not know how more masks are related.
TermId SliceForms::as_masked_words(const Wires& wires) {
  const auto width = static_cast<uint32_t>(wires.size());
  TermList words;
  for (uint32_t i = 0; i < width; ++i) {
    const Wire& wire = wires[i];
    if (!wire.is_constant() && (wire.index != i || ext_.width(wire.source) != width)) {
      return kNoTerm;
    }
    uint64_t mask = 0;
    for (uint32_t j = 0; j < width; ++j) {
      const bool is_alike =
          wires[j].source == wire.source && wires[j].is_negated == wire.is_negated;
      if (is_alike) mask |= uint64_t{1} << j;
    }
    if (mask % (uint64_t{1} << i) != 0) continue;  // An earlier wire has added this word.
    const TermId source = wire.is_constant() ? ext_.bits(width, 0) : wire.source;
    const TermId word = wire.is_negated ? ext_.make(Op::BvNot, {source}) : source;
    words.push_back(ext_.make(Op::BvAnd, {ext_.bits(width, Integer::from_unsigned(mask)), word}));
  }
  return words.size() <= 2 ? ext_.join(Op::BvOr, Sort(), words) : kNoTerm;
}

/// The right shift of a whole source that has these wires, up to complements. Otherwise kNoTerm.
TermId SliceForms::as_shifted_word(const Wires& wires) {
  const auto width = static_cast<uint32_t>(wires.size());
  const Wire& lowest = wires.front();
  const Wire& fill = wires.back();
  if (lowest.is_constant() || ext_.width(lowest.source) != width) return kNoTerm;
  const uint32_t kept = width - lowest.index;
  if (!fill.is_constant() && fill != lowest.above(kept - 1)) return kNoTerm;
  for (uint32_t i = 0; i < width; ++i) {
    if (wires[i] != (i < kept ? lowest.above(i) : fill)) return kNoTerm;
  }

  const auto negated_if = [&](bool is_negated, TermId term) {
    return is_negated ? ext_.make(Op::BvNot, {term}) : term;
  };
  const TermId value = negated_if(lowest.is_negated != fill.is_negated, lowest.source);
  const Op shift = fill.is_constant() ? Op::BvLshr : Op::BvAshr;
  return negated_if(fill.is_negated, ext_.make(shift, {value, ext_.bits(width, lowest.index)}));
}

uint32_t SliceForms::stretch_of(std::span<const Wire> wires) {
  assert(!wires.empty());
  const uint32_t step = wires.size() > 1 && wires[1] == wires[0] ? 0 : 1;
  uint32_t length = 1;
  while (length < wires.size() && wires[length] == wires[0].above(step * length)) ++length;
  return length;
}

TermId SliceForms::write_stretch(std::span<const Wire> stretch) {
  const Wire& lowest = stretch.front();
  const auto length = static_cast<uint32_t>(stretch.size());
  if (lowest.is_constant()) return ext_.bits(length, lowest.is_negated ? -1 : 0);
  const bool are_copies = stretch.back() == lowest;
  TermId bits = slice(lowest.source, lowest.index, are_copies ? 1 : length);
  if (lowest.is_negated) bits = ext_.make(Op::BvNot, {bits});
  return are_copies ? ext_.make({Op::Repeat, length}, {bits}) : bits;
}

TermId SliceForms::slice(TermId term, uint32_t low, uint32_t length) {
  return ext_.make({Op::Extract, low + length - 1, low}, {term});
}

// match:  a small sum, bitwise function or concatenation of slices, as in (bvneg (concat s #x00))
// result: the one term that stands for its sum of bits, (concat (bvneg s) #x00)
std::optional<Rewritten> bit_sum(ExtRewriter& ext, TermId term) {
  constexpr size_t kMostRuns = 8;

  SliceForms& forms = ext.slice_forms();
  if (ext.width(term) == 0 || !forms.applies_to(term)) return std::nullopt;
  const BitSum sum = forms.sum_of(term);
  if (sum.runs().size() > kMostRuns) return std::nullopt;
  const TermId result = forms.settle(forms.to_term(sum));
  if (!forms.is_short_enough(result, term)) return std::nullopt;
  return Rewritten{Rewrite::BvBitSum, result};
}

}  // namespace rulesmith::ext
