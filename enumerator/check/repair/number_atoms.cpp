#include <algorithm>
#include <utility>

#include "enumerator/check/repair/vocabulary.h"

// The atoms over integers and reals. Conditions of real rules are nearly linear: a few constants
// with coefficients of 1 or -1, a small offset, and at most one product, quotient or remainder.
// Such sums are listed in one normal form, so `c0 <= c1 - c2` and `c0 + c2 <= c1` are one atom.

namespace rulesmith::repair {
namespace {

class NumberAtoms {
 public:
  NumberAtoms(Vocabulary& vocabulary, const Family& family, size_t index)
      : vocabulary_(vocabulary), family_(family), index_(index) {
    for (const size_t leaf : family.leaves) {
      const Pattern& pattern = pattern_of(leaf);
      if (pattern.is(Pattern::Kind::Parameter) && !vocabulary.problem().is_size(pattern))
        factors_.push_back(leaf);
    }
    for (const Value& literal : family.literals) {
      const Rational magnitude = literal.number().abs();
      if (magnitude.is_zero() || magnitude == 1) continue;
      for (const Rational& offset : {-magnitude, magnitude}) add_once(far_offsets_, offset);
      if (!magnitude.is_integer()) continue;
      for (const Rational& offset : {1 - magnitude, -1 - magnitude}) add_once(far_offsets_, offset);
      if (magnitude <= kLargestMultiplier) add_once(multipliers_, *magnitude.floor().to_int64());
    }
  }

  void add_all() {
    const size_t count = family_.leaves.size();
    for (size_t i = 0; i < count; ++i) add_sums({{family_.leaves[i], 1}}, i + 1, partners(3));
    for (const size_t subterm : family_.subterms) add_sums({{subterm, 1}}, 0, partners(1));
    if (count > kMostLeavesOfProducts) return;

    add_multiples();
    add_products();
    for (const size_t leaf : factors_) {
      if (family_.is(SortKind::Real)) vocabulary_.add_predicate(Op::IsInt, {leaf}, 3);
      if (family_.is(SortKind::Int))
        add_sums({{vocabulary_.add_application(Op::Abs, {leaf}, 4), 1}}, 0, partners(1));
    }
    if (family_.is(SortKind::Int)) add_divisions();
  }

 private:
  static constexpr int64_t kLargestMultiplier = 1 << 20;
  static constexpr size_t kMostLeavesOfProducts = 8;

  template <class Item>
  static void add_once(std::vector<Item>& items, const Item& item) {
    if (std::ranges::count(items, item) == 0) items.push_back(item);
  }

  const Pattern& pattern_of(size_t operand) const {
    return vocabulary_.operands()[operand].pattern;
  }

  /// How many leaves may be added to a term that gets `usual` of them among four or five leaves.
  /// This keeps the number of atoms about the same for all rules.
  size_t partners(size_t usual) const {
    const size_t count = family_.leaves.size();
    if (count <= 3) return usual + 1;
    if (count <= 5) return usual;
    return std::min<size_t>(usual - 1, count <= kMostLeavesOfProducts ? 2 : 1);
  }

  void add_with_offsets(const std::vector<Summand>& sum) {
    std::vector<Rational> offsets{0, -1, 1};
    if (sum.size() <= 2) {
      for (const Rational offset : {-2, 2}) offsets.push_back(offset);
      for (const Rational& offset : far_offsets_) add_once(offsets, offset);
    }
    for (const Rational& offset : offsets)
      vocabulary_.add_comparison({sum, offset, Order::Numeric});
  }

  /// Adds `sum`, and its sums and differences with up to `more` of the leaves from `first` on.
  void add_sums(const std::vector<Summand>& sum, size_t first, size_t more) {
    add_with_offsets(sum);
    if (more == 0) return;
    for (size_t i = first; i < family_.leaves.size(); ++i) {
      if (std::ranges::count(sum, family_.leaves[i], &Summand::operand) > 0) continue;
      for (const int64_t sign : {-1, 1}) {
        std::vector<Summand> longer = sum;
        longer.push_back({family_.leaves[i], sign});
        add_sums(longer, i + 1, more - 1);
      }
    }
  }

  void add_multiples() {
    for (const int64_t multiplier : multipliers_) {
      for (const size_t leaf : family_.leaves)
        add_sums({{leaf, multiplier}}, 0, partners(multiplier == 2 ? 2 : 1));
    }
  }

  void add_products() {
    std::vector<size_t> products;
    for (size_t i = 0; i < factors_.size(); ++i) {
      for (size_t j = i; j < factors_.size(); ++j) {
        const size_t product =
            vocabulary_.add_application(Op::Mul, {factors_[i], factors_[j]}, i == j ? 4 : 2);
        add_sums({{product, 1}}, 0, partners(i == j ? 1 : 2));
        if (i == j) continue;
        for (const size_t other : products)
          vocabulary_.add_comparison({{{other, 1}, {product, -1}}, 0, Order::Numeric});
        products.push_back(product);
      }
    }
  }

  /// The sums and differences of two leaves, and each leaf plus or minus one.
  std::vector<size_t> short_sums() {
    const size_t one = vocabulary_.add_term(Pattern::constant(Integer(1)), index_, 1);
    std::vector<size_t> sums;
    for (size_t i = 0; i < factors_.size(); ++i) {
      for (const Op op : {Op::Add, Op::Sub}) {
        sums.push_back(vocabulary_.add_application(op, {factors_[i], one}, 2));
        for (size_t j = i + 1; j < factors_.size(); ++j)
          sums.push_back(vocabulary_.add_application(op, {factors_[i], factors_[j]}, 2));
      }
    }
    return sums;
  }

  void add_divisions() {
    std::vector<size_t> divisors = family_.leaves;
    for (const int64_t number : multipliers_)
      divisors.push_back(vocabulary_.add_term(Pattern::constant(Integer(number)), index_, 1));
    const std::vector<size_t> sums = short_sums();

    for (const size_t divisor : divisors) {
      for (const size_t dividend : family_.leaves) {
        if (dividend == divisor) continue;
        for (const Op op : {Op::Mod, Op::Div}) {
          const size_t result =
              vocabulary_.add_application(op, {dividend, divisor}, op == Op::Mod ? 3 : 8);
          add_sums({{result, 1}}, 0, partners(1));
        }
      }
      for (const size_t sum : sums) {
        const size_t remainder = vocabulary_.add_application(Op::Mod, {sum, divisor}, 4);
        vocabulary_.add_comparison({{{remainder, 1}}, 0, Order::Numeric});
      }
    }
  }

  Vocabulary& vocabulary_;
  const Family& family_;
  size_t index_;
  /// The leaves that may be multiplied. Lengths and sizes are small, so their products would
  /// often fit the examples by chance.
  std::vector<size_t> factors_;
  /// From the literals of the rule.
  std::vector<Rational> far_offsets_;
  std::vector<int64_t> multipliers_{2};
};

}  // namespace

void add_number_atoms(Vocabulary& vocabulary, const Family& family, size_t index) {
  NumberAtoms(vocabulary, family, index).add_all();
}

}  // namespace rulesmith::repair
