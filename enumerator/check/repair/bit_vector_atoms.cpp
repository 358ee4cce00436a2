#include <algorithm>
#include <array>
#include <utility>

#include "enumerator/check/repair/vocabulary.h"

// The atoms over bit-vectors: comparisons of the terms that peephole optimisers test, such as
// masks, powers of two, disjoint bits and sums that do not overflow. Apart from the rule's own
// literals, the only constants are those with a name at every width: 0, 1, all ones, the signed
// extremes and the width. Pairs of terms are listed from the common to the rare, up to a bound, so
// a rule with few subjects gets rarer atoms than one with many.

namespace rulesmith::repair {
namespace {

class BitVectorAtoms {
 public:
  BitVectorAtoms(Vocabulary& vocabulary, const Family& family, size_t index)
      : vocabulary_(vocabulary), family_(family), index_(index) {}

  void add_all() {
    add_constants();
    for (const size_t leaf : family_.leaves) by_rarity_[1].push_back(leaf);
    for (const size_t subterm : family_.subterms) by_rarity_[2].push_back(subterm);

    // A family with no subject, such as that of an extension, is built on its subterms.
    leaves_ = family_.leaves.empty() ? family_.subterms : family_.leaves;
    leaves_.resize(std::min(leaves_.size(), kMostLeaves));
    for (const size_t a : leaves_) add_unary(a);
    for (const size_t a : leaves_) {
      for (const size_t b : leaves_) {
        if (a != b) add_binary(a, b);
      }
    }
    add_nested();
    add_pairs();
  }

 private:
  static constexpr size_t kMostLeaves = 6;
  static constexpr size_t kMostComparisons = 12'000;
  static constexpr int kRarest = 4;

  /// A term that is only a part of others.
  size_t part(Op op, std::vector<size_t> arguments) {
    return vocabulary_.add_application(op, std::move(arguments), kRarest);
  }
  /// A term that is compared with others.
  size_t term(int rarity, Op op, std::vector<size_t> arguments) {
    by_rarity_[rarity].push_back(vocabulary_.add_application(op, std::move(arguments), rarity));
    return by_rarity_[rarity].back();
  }
  void compare(size_t a, size_t b, Order order = Order::None) {
    vocabulary_.add_comparison({{{a, 1}, {b, -1}}, 0, order});
    ++comparisons_;
  }

  /// `general` is the constant at every width. If there is one width, it becomes a literal.
  size_t constant(int rarity, Pattern general) {
    if (family_.has_one_sort()) {
      const RepairProblem& problem = vocabulary_.problem();
      const TermId fixed = problem.build(general, problem.instances()[0].bindings).value();
      general = Pattern::constant(evaluate(problem.terms(), fixed));
    }
    for (const size_t known : constants_) {
      if (vocabulary_.operands()[known].pattern == general) return known;
    }
    constants_.push_back(vocabulary_.add_term(std::move(general), index_, rarity));
    by_rarity_[rarity].push_back(constants_.back());
    return constants_.back();
  }

  void add_constants() {
    const size_t member = family_.leaves.empty() ? family_.subterms[0] : family_.leaves[0];
    const Pattern width{.kind = Pattern::Kind::Width,
                        .children = {vocabulary_.operands()[member].pattern}};
    const auto bits = [&](const Pattern& value) {
      return Pattern{.kind = Pattern::Kind::Bits, .children = {value, width}};
    };
    const Pattern zero = bits(Pattern::constant(Integer(0)));
    const Pattern unit = Pattern::constant(Integer(1));
    const Pattern top_place = bits(Pattern::apply(Op::Sub, {width, unit}));
    const Pattern sign_bit = Pattern::apply(Op::BvShl, {bits(unit), top_place});

    zero_ = constant(0, zero);
    one_ = constant(1, bits(unit));
    ones_ = constant(1, Pattern::apply(Op::BvNot, {zero}));
    width_ = constant(1, bits(width));
    sign_bit_ = constant(1, sign_bit);
    constant(1, Pattern::apply(Op::BvNot, {sign_bit}));
    constant(2, top_place);
    for (const Value& value : family_.literals) {
      const Pattern literal = Pattern::constant(value);
      literals_.push_back(constant(2, value.kind() == SortKind::Int ? bits(literal) : literal));
    }
  }

  void add_unary(size_t a) {
    const size_t inverse = term(2, Op::BvNot, {a});
    const size_t negation = term(2, Op::BvNeg, {a});
    const size_t next = term(2, Op::BvAdd, {a, one_});
    const size_t previous = term(2, Op::BvSub, {a, one_});
    const size_t power = term(3, Op::BvShl, {one_, a});
    inverses_.emplace_back(a, inverse);
    // These two are zero if `a` is a power of two or zero, and if it is a mask of low bits.
    term(2, Op::BvAnd, {a, previous});
    term(2, Op::BvAnd, {a, next});
    term(3, Op::BvAnd, {a, one_});
    term(3, Op::BvSub, {width_, a});
    term(3, Op::BvXor, {a, sign_bit_});
    term(3, Op::BvAdd, {a, a});
    for (const size_t literal : literals_) {
      if (literal != zero_ && literal != one_ && literal != ones_) term(3, Op::BvAnd, {a, literal});
    }
    add_power_test(negation);

    for (const size_t mask : {negation, next, previous, power, term(3, Op::BvSub, {power, one_}),
                              term(3, Op::BvShl, {ones_, a}), term(3, Op::BvLshr, {ones_, a}),
                              // The lowest set bit, the bits from it up, and the bits up to it.
                              term(3, Op::BvAnd, {a, negation}), term(3, Op::BvOr, {a, negation}),
                              term(3, Op::BvXor, {a, previous})}) {
      masks_.emplace_back(a, mask);
    }
  }

  void add_power_test(size_t a) { term(3, Op::BvAnd, {a, part(Op::BvSub, {a, one_})}); }

  size_t inverse_of(size_t a) const {
    return std::ranges::find(inverses_, a, &std::pair<size_t, size_t>::first)->second;
  }

  void add_binary(size_t a, size_t b) {
    if (a < b) {
      for (const Op op : {Op::BvAnd, Op::BvOr, Op::BvXor, Op::BvAdd})
        pairs_.push_back({a, b, term(2, op, {a, b})});
      add_power_test(part(Op::BvXor, {a, b}));
      // The product does not overflow, as unsigned and as signed numbers.
      const size_t product = term(3, Op::BvMul, {a, b});
      for (const Op op : {Op::BvUdiv, Op::BvSdiv}) compare(part(op, {product, b}), a);
    }
    pairs_.push_back({a, b, term(2, Op::BvAnd, {a, inverse_of(b)})});
    const size_t difference = term(2, Op::BvSub, {a, b});
    pairs_.push_back({a, b, difference});
    add_power_test(difference);
    for (const Op op : {Op::BvUrem, Op::BvSrem, Op::BvUdiv, Op::BvAshr}) term(3, op, {a, b});

    // A shift loses no bit.
    const size_t left = term(3, Op::BvShl, {a, b});
    const size_t right = term(3, Op::BvLshr, {a, b});
    for (const Op op : {Op::BvLshr, Op::BvAshr}) compare(part(op, {left, b}), a);
    compare(part(Op::BvShl, {right, b}), a);
    // The sum and the difference do not overflow, as signed numbers.
    const size_t is_negative = part(Op::BvSlt, {b, zero_});
    const size_t sum_falls = part(Op::BvSlt, {part(Op::BvAdd, {a, b}), a});
    if (a < b) vocabulary_.add_predicate(Op::Equal, {sum_falls, is_negative}, kRarest);
    vocabulary_.add_predicate(Op::Equal, {part(Op::BvSgt, {difference, a}), is_negative}, kRarest);
  }

  void add_nested() {
    for (const size_t c : leaves_) {
      for (const auto& [a, mask] : masks_) {
        if (a == c) continue;
        term(kRarest, Op::BvAnd, {c, mask});
        term(kRarest, Op::BvOr, {c, mask});
      }
      for (const Pair& pair : pairs_) {
        if (pair.a == c || pair.b == c) continue;
        for (const Op op : {Op::BvAnd, Op::BvOr, Op::BvXor, Op::BvAdd})
          term(kRarest, op, {pair.term, c});
        term(kRarest, Op::BvAnd, {pair.term, inverse_of(c)});
      }
    }

    // The bits that two subjects share are disjoint from some bits of two others.
    for (const Pair& shared : pairs_) {
      if (!vocabulary_.operands()[shared.term].pattern.applies(Op::BvAnd)) continue;
      for (const Pair& other : pairs_) {
        const bool is_apart = other.a != shared.a && other.a != shared.b && other.b != shared.a &&
                              other.b != shared.b;
        if (is_apart) term(kRarest, Op::BvAnd, {shared.term, other.term});
      }
    }
  }

  /// Compares the terms of two rarities, until there are enough comparisons.
  void add_pairs_of(int common, int rare, bool by_order) {
    for (const size_t first : by_rarity_[rare]) {
      for (const size_t second : by_rarity_[common]) {
        if (comparisons_ >= kMostComparisons) return;
        if (common == rare && second <= first) continue;
        const bool is_first_constant = std::ranges::count(constants_, first) > 0;
        if (is_first_constant && std::ranges::count(constants_, second) > 0) continue;

        const size_t left = is_first_constant ? second : first;
        const size_t right = is_first_constant ? first : second;
        compare(left, right, by_order ? Order::Unsigned : Order::None);
        if (by_order) compare(left, right, Order::Signed);
      }
    }
  }

  /// An order counts as one step rarer than an equation.
  void add_pairs() {
    for (int total = 1; total <= 2 * kRarest; ++total) {
      for (int common = 0; common <= kRarest; ++common) {
        for (const int extra : {0, 1}) {
          const int rare = total - common - extra;
          if (rare >= common && rare <= kRarest) add_pairs_of(common, rare, extra == 1);
        }
      }
    }
  }

  /// A term over two leaves.
  struct Pair {
    size_t a;
    size_t b;
    size_t term;
  };

  Vocabulary& vocabulary_;
  const Family& family_;
  size_t index_;
  std::vector<size_t> leaves_;
  std::array<std::vector<size_t>, kRarest + 1> by_rarity_;
  std::vector<size_t> constants_;
  std::vector<size_t> literals_;
  size_t zero_ = 0;
  size_t one_ = 0;
  size_t ones_ = 0;
  size_t width_ = 0;
  size_t sign_bit_ = 0;
  /// Terms over one leaf, each after that leaf.
  std::vector<std::pair<size_t, size_t>> inverses_;
  std::vector<std::pair<size_t, size_t>> masks_;
  std::vector<Pair> pairs_;
  size_t comparisons_ = 0;
};

}  // namespace

void add_bit_vector_atoms(Vocabulary& vocabulary, const Family& family, size_t index) {
  BitVectorAtoms(vocabulary, family, index).add_all();
}

}  // namespace rulesmith::repair
