// The steps of `ext` that compare slices bit by bit. A comparison goes through the pairs of bits
// from the top, and looks at a pair only if all those above it were equal. So a pair drops out if
// its bits are the same wire, or if the pairs above have made them equal.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "solver/rewriter/ext/bv/polynomials.h"
#include "solver/rewriter/ext/bv/sums/slice_forms.h"
#include "solver/rewriter/ext/steps.h"

namespace rulesmith::ext {
namespace {

constexpr Wire kZero{};
constexpr Wire kOne{.is_negated = true};

struct Pair {
  Wire left;
  Wire right;

  Pair negation() const { return {left.negation(), right.negation()}; }
  Pair swapped() const { return {right, left}; }
  bool always_differs() const { return left == right.negation(); }
  friend bool operator==(const Pair&, const Pair&) = default;
};

/// The constant that `wire` is where `equal` has equal bits, or else `wire`.
Wire value_under(const Pair& equal, const Wire& wire) {
  for (const Pair& pair : {equal, equal.swapped()}) {
    if (!pair.right.is_constant()) continue;
    if (wire == pair.left) return pair.right;
    if (wire == pair.left.negation()) return pair.right.negation();
  }
  return wire;
}

/// The pairs that may be the first to differ, from the top. Only the last can always differ.
std::vector<Pair> deciding_pairs(const Wires& left, const Wires& right) {
  std::vector<Pair> pairs;
  for (size_t i = left.size(); i > 0; --i) {
    Pair pair{left[i - 1], right[i - 1]};
    for (const Pair& above : pairs) {
      pair = {value_under(above, pair.left), value_under(above, pair.right)};
    }
    const auto makes_equal = [&](const Pair& above) {
      return above == pair || above == pair.negation() || above == pair.swapped() ||
             above == pair.swapped().negation();
    };
    if (pair.left == pair.right || std::ranges::any_of(pairs, makes_equal)) continue;
    pairs.push_back(pair);
    if (pair.always_differs()) break;
  }
  return pairs;
}

/// An order of wires that is the same in every store. Constants come last.
std::tuple<bool, uint64_t, uint32_t> rank(const ExtRewriter& ext, const Wire& wire) {
  return {wire.is_constant(), wire.is_constant() ? 0 : ext.terms.hash(wire.source), wire.index};
}

Wire first_wire(const ExtRewriter& ext, std::span<const Pair> pairs) {
  Wire first = kZero;
  for (const Pair& pair : pairs) {
    if (pair.always_differs()) continue;  // It is the same in both orientations.
    for (const Wire& wire : {pair.left, pair.right}) {
      if (rank(ext, wire) < rank(ext, first)) first = wire;
    }
  }
  return first;
}

/// The formula that a wire, which is not constant, is set.
TermId is_set(ExtRewriter& ext, const Wire& wire) {
  const auto zero_like = [&](TermId term) { return ext.bits(ext.width(term), 0); };
  const auto bits_from = [&](uint32_t low) {
    return ext.rewrite_locally(ext.make({Op::Extract, wire.index, low}, {wire.source}));
  };
  const Op op = ext.terms.op(wire.source);
  const bool has_carries = op == Op::BvAdd || op == Op::BvMul || op == Op::BvNeg;
  TermId formula = kNoTerm;
  if (wire.index == 0) {
    const TermId masked = ext.make(Op::BvAnd, {ext.bits(ext.width(wire.source), 1), wire.source});
    formula = ext.negation(ext.equal(masked, zero_like(masked)));
  } else if (wire.index + 1 == ext.width(wire.source) || has_carries) {
    const TermId up_to_wire = bits_from(0);
    formula = ext.make(Op::BvSlt, {up_to_wire, zero_like(up_to_wire)});
  } else {
    formula = ext.negation(ext.equal(bits_from(wire.index), ext.bits(1, 0)));
  }
  return wire.is_negated ? ext.negation(formula) : formula;
}

/// The left wires, or the right ones, of pairs that are listed from the top.
Wires side_of(std::span<const Pair> pairs, Wire Pair::* side) {
  Wires wires(pairs.size());
  for (size_t i = 0; i < pairs.size(); ++i) wires[i] = pairs[pairs.size() - 1 - i].*side;
  return wires;
}

TermId compare_pairs(ExtRewriter& ext, Op op, std::span<const Pair> pairs) {
  SliceForms& forms = ext.slice_forms();
  const TermId left = forms.to_term(BitSum(side_of(pairs, &Pair::left)));
  const TermId right = forms.to_term(BitSum(side_of(pairs, &Pair::right)));
  return ext.make(op, {left, right});
}

/// Whether the pairs compare the top bits of one source, and not all of it, with a constant.
bool bounds_a_source(const ExtRewriter& ext, std::span<const Pair> pairs) {
  const Wire& lowest = pairs.back().left;
  const uint32_t width = lowest.is_constant() ? 0 : ext.width(lowest.source);
  if (lowest.index == 0 || lowest.index + pairs.size() != width || width > BitSum::kMostBits) {
    return false;
  }
  for (uint32_t i = 0; i < pairs.size(); ++i) {
    const Pair& pair = pairs[pairs.size() - 1 - i];
    if (pair.left != lowest.above(i) || !pair.right.is_constant()) return false;
  }
  return true;
}

/// Whether the left bits are less than the right ones, or else `if_equal`. The bits are unsigned.
TermId write_less(ExtRewriter& ext, std::vector<Pair> pairs, bool if_equal) {
  // A pair at the end drops out if it cannot give another answer than equal bits would.
  while (!pairs.empty()) {
    const Pair last = if_equal ? pairs.back().swapped() : pairs.back();
    if (last.left != kOne && last.right != kZero) break;
    pairs.pop_back();
  }
  if (pairs.empty()) return ext.boolean(if_equal);
  const auto is_constant = [](const Pair& pair) { return pair.left.is_constant(); };
  if (std::ranges::all_of(pairs, is_constant)) {
    for (Pair& pair : pairs) pair = pair.swapped();
    return ext.negation(write_less(ext, std::move(pairs), !if_equal));
  }
  if (pairs.size() == 1 && (pairs[0].right.is_constant() || pairs[0].always_differs())) {
    return is_set(ext, pairs[0].left.negation());
  }

  // The order is signed if the top bits were negated to make it unsigned.
  const auto is_sign = [&](Wire Pair::* side) {
    const Wire& top = pairs[0].*side;
    const Wire& next = pairs[1].*side;
    return !top.is_constant() && top.source == next.source && top.is_negated != next.is_negated;
  };
  const bool is_signed = pairs.size() > 1 && (is_sign(&Pair::left) || is_sign(&Pair::right));
  if (is_signed) pairs[0] = pairs[0].negation();

  // A bound on the top bits of a source is written as one on the whole source.
  while (bounds_a_source(ext, pairs)) {
    Wire below = pairs.back().left;
    --below.index;
    pairs.push_back({below, if_equal ? kOne : kZero});
  }
  if (if_equal) {
    for (Pair& pair : pairs) pair = pair.swapped();
  }
  // a < b is ~b < ~a. Of the two, the one is taken whose first wire is not negated.
  if (first_wire(ext, pairs).is_negated) {
    for (Pair& pair : pairs) pair = pair.swapped().negation();
  }
  const TermId less = compare_pairs(ext, is_signed ? Op::BvSlt : Op::BvUlt, pairs);
  return if_equal ? ext.negation(less) : less;
}

// match:  (bvult s t) or (bvslt s t), where a side has slices, as in
//         (bvslt (concat u s) (concat u t))
// result: the comparison of just the bits that can decide it, (bvult s t)
Rewritten less_by_wires(ExtRewriter& ext, Op op, Wires left, Wires right) {
  if (op == Op::BvSlt) {
    left.back() = left.back().negation();
    right.back() = right.back().negation();
  }
  std::vector<Pair> pairs = deciding_pairs(left, right);
  bool if_equal = false;
  if (!pairs.empty() && pairs.back() == Pair{kZero, kOne}) {
    if_equal = true;
    pairs.pop_back();
  }
  return {Rewrite::BvLessByWires, write_less(ext, std::move(pairs), if_equal)};
}

/// The equality of pairs whose left wires are consecutive bits of one source, and are not negated.
TermId write_equal(ExtRewriter& ext, std::vector<Pair> pairs) {
  if (pairs.size() == 1 && pairs[0].right.is_constant()) {
    return is_set(ext, pairs[0].right == kOne ? pairs[0].left : pairs[0].left.negation());
  }
  if (!bounds_a_source(ext, pairs)) return compare_pairs(ext, Op::Equal, pairs);

  // Top bits that are at an end of their range, signed or not, are a bound on the source. A bitwise
  // source is left as it is, since the steps for its bounds lead back here.
  const Wire end = pairs.back().right;
  const auto is_at_end = [&](const Pair& pair) { return pair.right == end; };
  if (is_bitwise(ext.terms.op(pairs[0].left.source)) ||
      !std::all_of(pairs.begin() + 1, pairs.end(), is_at_end)) {
    return compare_pairs(ext, Op::Equal, pairs);
  }
  if (pairs[0].right != end) pairs[0] = pairs[0].negation();
  return end == kZero ? write_less(ext, std::move(pairs), true)
                      : ext.negation(write_less(ext, std::move(pairs), false));
}

// match:  (= s t), where a side has slices, as in (= (sign_extend 8 s) #x0001)
// result: one equality for each stretch of bits that can differ, (= s #x01)
std::optional<Rewritten> equal_by_wires(ExtRewriter& ext, const Wires& left, const Wires& right) {
  std::vector<Pair> pairs = deciding_pairs(left, right);
  if (!pairs.empty() && pairs.back().always_differs()) {
    return Rewritten{Rewrite::BvEqualByWires, ext.boolean(false)};
  }

  // Constants go to the right, and so do negations. Then pairs of one stretch sort side by side.
  for (Pair& pair : pairs) {
    if (rank(ext, pair.right) < rank(ext, pair.left)) pair = pair.swapped();
    if (pair.left.is_negated) pair = pair.negation();
  }
  std::ranges::stable_sort(pairs, std::greater(),
                           [&](const Pair& pair) { return rank(ext, pair.left); });

  const auto continues = [](const Pair& upper, const Pair& lower) {
    return upper.left == lower.left.above(1) && upper.right.source == lower.right.source;
  };
  TermList equalities;
  std::vector<Pair> stretch;
  for (size_t i = 0; i < pairs.size(); ++i) {
    stretch.push_back(pairs[i]);
    if (i + 1 < pairs.size() && continues(pairs[i], pairs[i + 1])) continue;
    equalities.push_back(write_equal(ext, std::exchange(stretch, {})));
  }
  // An equality that keeps all its bits together is left to the steps that solve it.
  const bool is_whole = equalities.size() == 1 && pairs.size() == left.size();
  if (is_whole && !pairs[0].right.is_constant()) return std::nullopt;
  return Rewritten{Rewrite::BvEqualByWires, ext.join(Op::And, Sort::boolean(), equalities)};
}

}  // namespace

std::optional<Rewritten> compare_by_wires(ExtRewriter& ext, TermId term) {
  const Op op = ext.terms.op(term);
  SliceForms& forms = ext.slice_forms();
  const bool is_comparison = op == Op::Equal || op == Op::BvUlt || op == Op::BvSlt;
  if (!is_comparison || !forms.applies_to(term)) return std::nullopt;

  const Wires& left = forms.wires_of(ext.terms.argument(term, 0));
  const Wires& right = forms.wires_of(ext.terms.argument(term, 1));
  std::optional<Rewritten> rewritten =
      op == Op::Equal ? equal_by_wires(ext, left, right) : less_by_wires(ext, op, left, right);
  if (!rewritten || !forms.is_short_enough(rewritten->term, term)) return std::nullopt;
  rewritten->term = ext.rewrite_locally(rewritten->term);
  return rewritten;
}

}  // namespace rulesmith::ext
