// The step of `ext` for shifts of slices, and by slices. Bit j of an amount moves the value by 2^j
// places. So a bit of the value that is nearer than that to the end matters only where bit j is
// clear, and a slice all of whose wires are then known can be replaced by a constant.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include <absl/functional/function_ref.h>

#include "solver/rewriter/ext/bv/polynomials.h"
#include "solver/rewriter/ext/bv/sums/slice_forms.h"
#include "solver/rewriter/ext/steps.h"

namespace rulesmith::ext {
namespace {

bool is_logical_shift(Op op) { return op == Op::BvShl || op == Op::BvLshr; }

/// What is known of wires wherever a shift keeps some bit of its value.
class KeptBits {
 public:
  KeptBits(ExtRewriter& ext, TermId shift)
      : ext_(ext), is_left_(ext.terms.op(shift) == Op::BvShl), width_(ext.width(shift)) {}

  /// Adds that `part` is the bits of an amount from `low` on.
  void add_amount(TermId part, uint32_t low) {
    const Wires& wires = ext_.slice_forms().wires_of(part);
    for (uint32_t i = 0; i < wires.size(); ++i) add_clear(wires[i], uint64_t{1} << (low + i));
  }

  /// Simplifies `term`, which is the bits of the shifted value from `low` on.
  TermId simplify_value(TermId term, uint32_t low) {
    const Op op = ext_.terms.op(term);
    const auto reach_of = [&](uint32_t bit) {
      return is_left_ ? width_ - 1 - low - bit : low + bit;
    };
    if (const TermId known = as_constant(term, reach_of); known != kNoTerm) return known;
    if (is_bitwise(op)) {
      return with_operands(term, [&](TermId operand) { return simplify_value(operand, low); });
    }
    if (op != Op::Concat) {
      return simplify(term, std::max(reach_of(0), reach_of(ext_.width(term) - 1)));
    }
    uint32_t end = low + ext_.width(term);
    return with_operands(term, [&](TermId operand) {
      end -= ext_.width(operand);
      return simplify_value(operand, end);
    });
  }

  /// Simplifies `term`, which matters only where the shift is by at most `reach` places.
  TermId simplify(TermId term, uint32_t reach) {
    const uint32_t width = ext_.width(term);
    if (width == 0 || width > BitSum::kMostBits) return term;
    const TermId known = as_constant(term, [&](uint32_t) { return reach; });
    if (known != kNoTerm) return known;
    return with_operands(term, [&](TermId operand) { return simplify(operand, reach); });
  }

 private:
  /// A wire that is clear unless the shift is by at least `places`.
  struct Fact {
    Wire wire;
    uint64_t places;
  };

  void add_clear(const Wire& wire, uint64_t places) {
    if (wire.is_constant()) return;
    facts_.push_back({wire, places});
    const bool fixes_operands =
        ext_.terms.op(wire.source) == (wire.is_negated ? Op::BvAnd : Op::BvOr);
    if (!fixes_operands || ext_.width(wire.source) > BitSum::kMostBits) return;
    for (const TermId operand : ext_.terms.arguments(wire.source)) {
      const Wire inner = ext_.slice_forms().wires_of(operand)[wire.index];
      add_clear(wire.is_negated ? inner.negation() : inner, places);
    }
  }

  std::optional<bool> value_of(const Wire& wire, uint32_t reach) const {
    if (wire.is_constant()) return wire.is_negated;
    for (const Fact& fact : facts_) {
      const bool is_same_bit = fact.wire.source == wire.source && fact.wire.index == wire.index;
      if (is_same_bit && fact.places > reach) return fact.wire.is_negated != wire.is_negated;
    }
    return std::nullopt;
  }

  /// kNoTerm unless each bit of `term` is known where the shift is within that bit's reach.
  TermId as_constant(TermId term, absl::FunctionRef<uint32_t(uint32_t bit)> reach_of) {
    if (ext_.terms.is_constant(term)) return term;
    const Wires& wires = ext_.slice_forms().wires_of(term);
    Integer number;
    for (uint32_t i = 0; i < wires.size(); ++i) {
      const std::optional<bool> value = value_of(wires[i], reach_of(i));
      if (!value) return kNoTerm;
      if (*value) number += Integer::power_of_two(i);
    }
    return ext_.bits(ext_.width(term), number);
  }

  TermId with_operands(TermId term, absl::FunctionRef<TermId(TermId)> image) {
    const Terms given = ext_.terms.arguments(term);
    TermList operands;
    for (const TermId operand : given) operands.push_back(image(operand));
    return std::ranges::equal(operands, given) ? term : ext_.make(ext_.terms.head(term), operands);
  }

  ExtRewriter& ext_;
  bool is_left_;
  uint32_t width_;
  std::vector<Fact> facts_;
};

/// The amount of `shift` with one of its parts simplified. A part matters only where the other
/// parts, and the amounts of the shifts that make up the value, do not shift everything out.
TermId simplify_amount(ExtRewriter& ext, TermId shift) {
  const uint32_t width = ext.width(shift);
  TermList parts = ext.operands(Op::Concat, ext.terms.argument(shift, 1));
  for (size_t i = 0; i < parts.size(); ++i) {
    KeptBits kept(ext, shift);
    for (TermId inner = ext.terms.argument(shift, 0); is_logical_shift(ext.terms.op(inner));
         inner = ext.terms.argument(inner, 0)) {
      kept.add_amount(ext.terms.argument(inner, 1), 0);
    }
    uint32_t low = width;
    for (size_t j = 0; j < parts.size(); ++j) {
      low -= ext.width(parts[j]);
      if (j != i) kept.add_amount(parts[j], low);
    }
    const TermId simpler = kept.simplify(parts[i], width - 1);
    if (simpler == parts[i]) continue;
    parts[i] = simpler;
    return ext.join(Op::Concat, Sort(), parts);
  }
  return ext.terms.argument(shift, 1);
}

}  // namespace

// match:  (bvlshr v y) or (bvshl v y), where a slice in v or y has one value unless it is shifted
//         out, as in (bvlshr (concat t (extract 7 0 y)) y)
// result: the same, with that value for the slice, (bvlshr (concat t #x00) y)
std::optional<Rewritten> shift_by_wires(ExtRewriter& ext, TermId term) {
  const Op op = ext.terms.op(term);
  if (!is_logical_shift(op) || ext.terms.is_constant(ext.terms.argument(term, 1))) {
    return std::nullopt;
  }
  if (!ext.measure(term).has_slice || !ext.slice_forms().can_read(term)) return std::nullopt;

  const TermId value = ext.terms.argument(term, 0);
  const TermId amount = ext.terms.argument(term, 1);
  KeptBits kept(ext, term);
  kept.add_amount(amount, 0);
  // One side at a time, since each is simplified by what the other says.
  const TermId new_value = kept.simplify_value(value, 0);
  const TermId new_amount = new_value == value ? simplify_amount(ext, term) : amount;
  return Rewritten{Rewrite::ShiftByWires, ext.make(op, {new_value, new_amount})};
}

}  // namespace rulesmith::ext
