// The part of SliceForms that reads a term. A sum is known only modulo 2^width, so it can stand for
// the top part of a concatenation. For any other part the bits themselves are needed: its wires.

#include <algorithm>
#include <cassert>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "solver/rewriter/ext/bv/bit_facts.h"
#include "solver/rewriter/ext/bv/polynomials.h"
#include "solver/rewriter/ext/bv/sums/slice_forms.h"

namespace rulesmith::ext {
namespace {

constexpr uint64_t kMinusOne = ~uint64_t{0};

void append(Wires& wires, const Wires& higher) {
  wires.insert(wires.end(), higher.begin(), higher.end());
}

}  // namespace

BitSum SliceForms::sum_of(TermId term) {
  std::optional<BitSum> sum = sum_by_operands(term);
  return sum ? std::move(*sum) : BitSum(wires_of(term));
}

/// Empty unless the operator of `term` is linear in its operands.
std::optional<BitSum> SliceForms::sum_by_operands(TermId term) {
  const Terms operands = ext_.terms.arguments(term);
  const Operator head = ext_.terms.head(term);
  BitSum sum(ext_.width(term));
  if (head.op == Op::BvAdd) {
    for (const TermId operand : operands) sum.add(sum_of(operand), 1);
  } else if (head.op == Op::BvNeg || head.op == Op::BvNot) {
    sum.add(sum_of(operands[0]), kMinusOne);
    if (head.op == Op::BvNot) sum.add_constant(kMinusOne);
  } else if (head.op == Op::BvMul && ext_.terms.is_constant(operands[0])) {
    const TermId product = ext_.join(Op::BvMul, Sort(), operands.subspan(1));
    sum.add(sum_of(product), sum_of(operands[0]).constant());
  } else if (head.op == Op::BvMul) {
    return sum_of_product(operands);
  } else if (head.op == Op::Concat) {
    const uint32_t low_bits = sum.width() - ext_.width(operands[0]);
    sum.add(sum_of(operands[0]), uint64_t{1} << low_bits);
    const Wires& low = wires_of(ext_.join(Op::Concat, Sort(), operands.subspan(1)));
    for (uint32_t i = 0; i < low_bits; ++i) sum.add(low[i], uint64_t{1} << i);
  } else if (head.op == Op::Extract && ext_.width(operands[0]) <= BitSum::kMostBits) {
    std::optional<BitSum> whole = sum_by_operands(operands[0]);
    if (!whole) return std::nullopt;
    for (uint32_t i = 0; i < head.indices[1]; ++i) {
      if (!whole->take_lowest_bit()) return std::nullopt;
    }
    sum.add(*whole, 1);
  } else {
    return std::nullopt;
  }
  return sum;
}

/// A factor that ends in a constant c of k bits is 2^k * h + c. The product with h is then needed
/// only in its low bits. Empty if there is no such factor, or if there are many, since each one
/// doubles the number of products to read.
std::optional<BitSum> SliceForms::sum_of_product(Terms factors) {
  constexpr int kMostSplitFactors = 4;

  const auto ends_in_constant = [&](TermId factor) {
    return ext_.terms.op(factor) == Op::Concat &&
           ext_.terms.is_constant(ext_.terms.arguments(factor).back());
  };
  const auto count = std::ranges::count_if(factors, ends_in_constant);
  if (count == 0 || count > kMostSplitFactors) return std::nullopt;

  TermList others(factors.begin(), factors.end());
  const auto* place = std::ranges::find_if(others, ends_in_constant);
  const TermId factor = *place;
  others.erase(place);
  const TermId rest = ext_.join(Op::BvMul, Sort(), others);
  const TermId ending = ext_.terms.arguments(factor).back();
  const uint32_t width = ext_.width(factor);
  const uint32_t k = ext_.width(ending);
  const TermId high =
      ext_.make(Op::BvMul, {slice(factor, k, width - k), slice(rest, 0, width - k)});

  BitSum sum(width);
  sum.add(sum_of(rest), sum_of(ending).constant());
  sum.add(sum_of(ext_.rewrite_locally(high)), uint64_t{1} << k);
  return sum;
}

const Wires& SliceForms::wires_of(TermId term) {
  assert(ext_.width(term) <= BitSum::kMostBits);
  const auto known = wires_.find(term);
  if (known != wires_.end()) return known->second;
  Wires wires = read_wires(term);
  assert(wires.size() == ext_.width(term));
  return wires_.emplace(term, std::move(wires)).first->second;
}

Wires SliceForms::read_wires(TermId term) {
  const Terms operands = ext_.terms.arguments(term);
  const Operator head = ext_.terms.head(term);
  const uint32_t width = ext_.width(term);
  Wires wires;
  if (head.op == Op::Constant) {
    const Integer& number = ext_.terms.value(term).bits().as_unsigned();
    wires.resize(width);
    for (uint32_t i = 0; i < width; ++i) wires[i].is_negated = number.bit(i);
  } else if (head.op == Op::BvNot) {
    wires = wires_of(operands[0]);
    for (Wire& wire : wires) wire = wire.negation();
  } else if (head.op == Op::Concat) {
    for (size_t i = operands.size(); i > 0; --i) append(wires, wires_of(operands[i - 1]));
  } else if (head.op == Op::Repeat) {
    while (wires.size() < width) append(wires, wires_of(operands[0]));
  } else if (head.op == Op::Extract && ext_.width(operands[0]) <= BitSum::kMostBits) {
    const auto lowest = wires_of(operands[0]).begin() + head.indices[1];
    wires.assign(lowest, lowest + width);
  } else if (head.op == Op::BvLshr || head.op == Op::BvAshr) {
    wires = wires_of_shift(term);
  } else if (const TermId masked = product_as_mask(term); masked != kNoTerm) {
    wires = wires_of(masked);
  } else if (is_bitwise(head.op)) {
    wires = wires_of_bitwise(term);
  } else if (std::optional<BitSum> sum = sum_by_operands(term)) {
    wires = wires_of_sum(std::move(*sum));
  } else {
    wires = wires_of_source(term);
  }
  return wires;
}

/// A product with a factor b that is 0 or 1 is a conjunction with copies of b. Otherwise kNoTerm.
TermId SliceForms::product_as_mask(TermId term) {
  if (ext_.terms.op(term) != Op::BvMul || ext_.terms.is_constant(ext_.terms.argument(term, 0))) {
    return kNoTerm;
  }
  TermList factors = ext_.operands(Op::BvMul, term);
  const auto is_bit = [&](TermId factor) { return ext_.bit_facts().bits(factor).possibly == 1; };
  const auto* bit = std::ranges::find_if(factors, is_bit);
  if (bit == factors.end()) return kNoTerm;
  const TermId copies = ext_.make({Op::Repeat, ext_.width(term)}, {slice(*bit, 0, 1)});
  factors.erase(bit);
  return ext_.make(Op::BvAnd, {copies, ext_.join(Op::BvMul, Sort(), factors)});
}

Wires SliceForms::wires_of_shift(TermId term) {
  const TermId amount = ext_.terms.argument(term, 1);
  if (!ext_.terms.is_constant(amount)) return wires_of_source(term);
  Wires wires = wires_of(ext_.terms.argument(term, 0));
  const Wire fill = ext_.terms.op(term) == Op::BvAshr ? wires.back() : Wire();
  const uint64_t places = std::min<uint64_t>(sum_of(amount).constant(), wires.size());
  wires.erase(wires.begin(), wires.begin() + static_cast<int64_t>(places));
  wires.resize(ext_.width(term), fill);
  return wires;
}

/// Cuts the operands wherever a stretch of one of them ends, and applies the operator to each
/// piece.
Wires SliceForms::wires_of_bitwise(TermId term) {
  const Terms operands = ext_.terms.arguments(term);
  const uint32_t width = ext_.width(term);
  Wires wires;
  while (wires.size() < width) {
    const auto low = static_cast<uint32_t>(wires.size());
    const auto rest_of = [&](TermId operand) { return std::span(wires_of(operand)).subspan(low); };
    uint32_t length = width - low;
    for (const TermId operand : operands) length = std::min(length, stretch_of(rest_of(operand)));

    TermList pieces;
    for (const TermId operand : operands) {
      pieces.push_back(write_stretch(rest_of(operand).first(length)));
    }
    const TermId piece = ext_.rewrite_locally(ext_.make(ext_.terms.op(term), pieces));
    append(wires, wires_of_source(piece));
  }
  return wires;
}

Wires SliceForms::wires_of_sum(BitSum sum) {
  Wires wires = take_low_wires(sum);
  if (sum.width() > 0) append(wires, wires_of_source(ext_.rewrite_locally(write_runs(sum))));
  return wires;
}

/// The wires of a term that is not taken apart any further. Of a term and its complement, the
/// source is the one whose polynomial has no negative constant.
Wires SliceForms::wires_of_source(TermId term) {
  const Op op = ext_.terms.op(term);
  if (op == Op::Constant) return wires_of(term);
  const uint32_t width = ext_.width(term);
  if (op == Op::Repeat && ext_.width(ext_.terms.argument(term, 0)) == 1) {
    Wires copies(width, wires_of_source(ext_.terms.argument(term, 0))[0]);
    return copies;
  }

  const Window window = widest_window(term);
  Wire lowest{window.source, window.low};
  const Polynomial& polynomial = ext_.polynomials().of(window.source);
  if (polynomial.constant() < 0) {
    lowest.source = ext_.rewrite_locally(ext_.make(Op::BvNot, {window.source}));
    lowest.is_negated = true;
  }
  Wires wires(width);
  for (uint32_t i = 0; i < width; ++i) wires[i] = lowest.above(i);
  return wires;
}

/// Undoes the sinking of an extraction. Arithmetic and concatenations are widened only upwards.
/// Constants, and copies of one bit, can be made as wide as the other operands.
SliceForms::Window SliceForms::widest_window(TermId term) {
  constexpr uint32_t kUnlimited = std::numeric_limits<uint32_t>::max();

  const Operator head = ext_.terms.head(term);
  const Terms operands = ext_.terms.arguments(term);
  if (head.op == Op::Extract) {
    const Window window = widest_window(operands[0]);
    return {window.source, window.low + head.indices[1]};
  }
  if (head.op == Op::Concat) {
    const Window top = widest_window(operands[0]);
    TermList parts(operands.begin(), operands.end());
    parts[0] = slice(top.source, top.low, ext_.width(top.source) - top.low);
    return {ext_.make(Op::Concat, parts), 0};
  }
  const bool is_arithmetic = head.op == Op::BvAdd || head.op == Op::BvMul || head.op == Op::BvNeg;
  if (!is_arithmetic && !is_bitwise(head.op)) return {term, 0};

  const auto is_copies = [&](TermId operand) {
    return ext_.terms.op(operand) == Op::Repeat && ext_.width(ext_.terms.argument(operand, 0)) == 1;
  };
  const uint32_t width = ext_.width(term);
  uint32_t below = is_arithmetic ? 0 : kUnlimited;
  uint32_t above = kUnlimited;
  std::vector<Window> windows(operands.size());
  for (size_t i = 0; i < operands.size(); ++i) {
    if (ext_.terms.is_constant(operands[i]) || is_copies(operands[i])) continue;
    windows[i] = widest_window(operands[i]);
    below = std::min(below, windows[i].low);
    above = std::min(above, ext_.width(windows[i].source) - windows[i].low - width);
  }
  if (above == kUnlimited || below + above == 0) return {term, 0};

  const uint32_t length = below + width + above;
  TermList wider;
  for (size_t i = 0; i < operands.size(); ++i) {
    if (ext_.terms.is_constant(operands[i])) {
      wider.push_back(ext_.bits(length, ext_.terms.value(operands[i]).bits().as_signed() << below));
    } else if (is_copies(operands[i])) {
      wider.push_back(ext_.make({Op::Repeat, length}, ext_.terms.arguments(operands[i])));
    } else {
      wider.push_back(slice(windows[i].source, windows[i].low - below, length));
    }
  }
  return {ext_.rewrite_locally(ext_.make(head.op, wider)), below};
}

}  // namespace rulesmith::ext
