#include "enumerator/prove/widths/word_samples.h"

#include <algorithm>
#include <array>

#include "enumerator/terms/sampling/random.h"
#include "solver/term/sort_rules.h"
#include "solver/term/traversal.h"

// Draws points by rejection. A primitive is evaluated as the operator on bit-vectors that it stands
// for, with the indices that follow from its widths.

namespace rulesmith {
namespace {

/// One point, whose variables get their values when they are first needed.
class WordPoint {
 public:
  WordPoint(const Words& words, Random& random) : words_(words), random_(random) {
    constexpr std::array kScales{1, 2, 3, 3, 4, 4, 5, 6, 8, 12};
    scale_ = random.pick(kScales);
  }

  /// Throws SortError or Unevaluable if the term has no value here.
  Value evaluate(TermId root) {
    return fold(words_.terms, root, values_,
                [&](TermId term, Values arguments) { return value_of(term, arguments); });
  }
  const absl::flat_hash_map<TermId, Value>& values() const { return values_; }

 private:
  static uint32_t as_index(const Integer& number) {
    constexpr int kLargest = 256;
    if (number < 0 || number > kLargest) throw Unevaluable("a width or an index is out of range");
    return number.to_unsigned<uint32_t>();
  }

  Value value_of(TermId term, Values arguments) {
    const TermStore& terms = words_.terms;
    if (terms.is_constant(term)) return terms.value(term);
    if (terms.op(term) == Op::Variable) return draw(terms.sort(term));

    Operator head = terms.head(term);
    if (word_primitive(terms, term)) {
      const uint32_t width = as_index(arguments.front().integer());
      if (width == 0) throw Unevaluable("a word has no bits");
      if (words_.op(term) == Op::Variable) return draw_bits(width);
      head = operator_for(words_.op(term), width, arguments.subspan(1));
      arguments = arguments.subspan(1, info(head.op).parameters().size());
    } else if (head.op == Op::Pow2 && arguments[0].integer() > 0) {
      as_index(arguments[0].integer());
    }

    absl::InlinedVector<Sort, 3> sorts;
    for (const Value& argument : arguments) sorts.push_back(argument.sort());
    result_sort(head, sorts);  // Throws if the widths do not fit together.
    return apply_operator(head, arguments);
  }

  static Operator operator_for(Op primitive, uint32_t width, Values operands) {
    if (primitive == Op::IntToBv) return {primitive, width};
    const uint32_t own_width = operands[0].bits().width();
    if (primitive == Op::ZeroExtend || primitive == Op::SignExtend)
      return {primitive, as_index(Integer(width) - own_width)};
    if (primitive == Op::Repeat) return {primitive, width / own_width};
    if (primitive == Op::RotateLeft) return {primitive, as_index(operands[1].integer())};
    if (primitive != Op::Extract) return primitive;
    const uint32_t low = as_index(operands[1].integer());
    return {primitive, low + width - 1, low};
  }

  Value draw(Sort sort) {
    if (sort == Sort::boolean()) return random_.one_in(2);
    if (sort != Sort::integer()) throw Unevaluable("no values are drawn for this sort");
    if (random_.one_in(16)) return Integer(random_.between(-2, int64_t{1} << scale_));
    return Integer(random_.one_in(2) ? scale_ : random_.between(0, scale_));
  }

  Value draw_bits(uint32_t width) {
    switch (random_.below(6)) {
      case 0: return BitVector(width, random_.between(-2, 2));
      case 1: return BitVector(width, random_.between(0, width + 1));
      case 2: {
        const Integer power = Integer::power_of_two(random_.below(width));
        return BitVector(width, power + random_.between(-1, 1));
      }
      default: return BitVector(width, random_.bits(width));
    }
  }

  const Words& words_;
  Random& random_;
  int64_t scale_;  // Most Int variables are at most this.
  absl::flat_hash_map<TermId, Value> values_;
};

}  // namespace

WordSamples::WordSamples(const Words& words, const WordClaim& claim) {
  constexpr size_t kMostPoints = 256;
  constexpr size_t kMostTries = 1024;
  Random random(0);
  for (size_t tries = 0; tries < kMostTries && count_ < kMostPoints && !is_refuted_; ++tries) {
    WordPoint point(words, random);
    try {
      const auto holds = [&](TermId hypothesis) { return point.evaluate(hypothesis).boolean(); };
      if (!std::ranges::all_of(claim.hypotheses, holds)) continue;
      const Value left = point.evaluate(claim.sides.lhs);
      const Value right = point.evaluate(claim.sides.rhs);
      is_refuted_ = !apply_operator(Op::Equal, std::array{left, right}).boolean();
    } catch (const SortError&) {
      continue;
    } catch (const Unevaluable&) {
      continue;
    }
    for (const auto& [term, value] : point.values()) columns_[term].push_back(value);
    ++count_;
  }
}

bool WordSamples::are_enough() const {
  constexpr size_t kFewestPoints = 24;
  return count_ >= kFewestPoints;
}

}  // namespace rulesmith
