// A term is a polynomial with integer coefficients. The integers map onto the bit-vectors of every
// width, so equal polynomials are equal terms at all of them.
//
// A complement is -x - 1, and x << y is x times the atom 1 << y. A bitwise function of some terms,
// its lanes, is a sum of multiples of their conjunctions, as x | y is x + y - (x & y). Any other
// application is an atom, which is known by its operator and the polynomials of its arguments.

#include <algorithm>
#include <bit>
#include <map>

#include "enumerator/prove/widths/every_width.h"
#include "solver/eval/bitwise.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

using Monomial = std::vector<size_t>;  // Atoms, sorted.
using Polynomial = std::map<Monomial, Integer>;

struct TooLarge : std::exception {};

Polynomial number(const Integer& value) {
  return value.is_zero() ? Polynomial() : Polynomial{{{}, value}};
}

Polynomial sum(Polynomial a, const Polynomial& b, const Integer& factor_of_b = 1) {
  for (const auto& [monomial, coefficient] : b) a[monomial] += coefficient * factor_of_b;
  std::erase_if(a, [](const auto& entry) { return entry.second.is_zero(); });
  return a;
}

Polynomial complement(const Polynomial& a) { return sum(number(-1), a, -1); }

Polynomial product(const Polynomial& a, const Polynomial& b) {
  constexpr size_t kMostMonomials = 1024;
  constexpr size_t kHighestDegree = 64;
  if (a.size() * b.size() > kMostMonomials) throw TooLarge();
  Polynomial result;
  for (const auto& [left, first] : a) {
    for (const auto& [right, second] : b) {
      Monomial both(left.size() + right.size());
      std::ranges::merge(left, right, both.begin());
      const Integer coefficient = first * second;
      if (both.size() > kHighestDegree || !coefficient.to_int64()) throw TooLarge();
      result[both] += coefficient;
    }
  }
  return sum(std::move(result), {});
}

class RingForms {
 public:
  explicit RingForms(const TermStore& terms) : terms_(terms) {}

  /// Throws TooLarge.
  Polynomial of(TermId term) {
    return fold(terms_, term, forms_, [&](TermId part, std::span<const Polynomial> arguments) {
      return combine(part, arguments);
    });
  }

 private:
  /// The truth table of each lane, as a function of all six.
  static constexpr std::array<uint64_t, 6> kLanes{0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc,
                                                  0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00,
                                                  0xffff0000ffff0000, 0xffffffff00000000};
  struct Lanes {
    std::vector<Polynomial> forms;
    absl::flat_hash_map<TermId, uint64_t> tables;
  };

  Polynomial combine(TermId term, std::span<const Polynomial> arguments) {
    const Op op = terms_.op(term);
    if (combines_bits(op)) return bitwise(term);
    switch (op) {
      case Op::BvNeg: return sum({}, arguments[0], -1);
      case Op::BvNot: return complement(arguments[0]);
      case Op::BvAdd:
      case Op::BvSub:
      case Op::BvMul: {
        Polynomial result = arguments[0];
        for (const Polynomial& next : arguments.subspan(1))
          result =
              op == Op::BvMul ? product(result, next) : sum(result, next, op == Op::BvAdd ? 1 : -1);
        return result;
      }
      case Op::BvShl: return product(arguments[0], power_of_two(arguments[1]));
      case Op::BvLshr:
      case Op::BvAshr:
        if (arguments[0].empty() || arguments[1].empty()) return arguments[0];
        break;
      case Op::Constant:
        if (terms_.sort(term).is(SortKind::BitVec)) return constant(terms_.value(term).bits());
        break;
      default: break;
    }
    return atom(terms_.head(term), {arguments.begin(), arguments.end()});
  }

  Polynomial constant(const BitVector& bits) {
    const Numeral numeral = Numeral::of(bits);
    // No term has this operator without arguments, so it can name the least signed number.
    return sum(numeral.is_extreme ? atom(Op::BvNeg, {}) : Polynomial(), number(numeral.offset));
  }

  /// A larger constant is another number at the widths that cannot hold it.
  Polynomial power_of_two(const Polynomial& exponent) {
    if (exponent.empty()) return number(1);
    return exponent == number(1) ? number(2) : atom(Op::BvShl, {exponent});
  }

  Polynomial atom(Operator head, std::vector<Polynomial> arguments) {
    if (info(head.op).is(kCommutative)) std::ranges::sort(arguments);
    std::pair key{head, std::move(arguments)};
    const auto place = static_cast<size_t>(std::ranges::find(atoms_, key) - atoms_.begin());
    if (place == atoms_.size()) atoms_.push_back(std::move(key));
    return {{{place}, 1}};
  }

  Polynomial bitwise(TermId term) {
    Lanes lanes;
    const uint64_t table = table_of(term, lanes);
    Polynomial result;
    for (size_t set = 0; set < size_t{1} << lanes.forms.size(); ++set) {
      int coefficient = 0;  // By inclusion and exclusion.
      for (size_t row = 0; row <= set; ++row) {
        if ((row & ~set) == 0 && (table >> row & 1) != 0)
          coefficient += std::popcount(row ^ set) % 2 == 0 ? 1 : -1;
      }
      if (coefficient != 0) result = sum(result, conjunction(lanes, set), coefficient);
    }
    return result;
  }

  Polynomial conjunction(const Lanes& lanes, size_t set) {
    std::vector<Polynomial> members;
    for (size_t lane = 0; lane < lanes.forms.size(); ++lane) {
      if ((set >> lane & 1) != 0) members.push_back(lanes.forms[lane]);
    }
    if (members.size() > 1) return atom(Op::BvAnd, std::move(members));
    return members.empty() ? number(-1) : members.front();
  }

  uint64_t table_of(TermId root, Lanes& lanes) const {
    const auto is_done = [&](TermId term) {
      const bool is_lane = terms_.op(term) != Op::BvNot && !combines_bits(terms_.op(term));
      if (is_lane) lanes.tables[term] = lane(forms_.at(term), lanes.forms);
      return lanes.tables.contains(term);
    };
    walk_up(terms_, root, is_done, [&](TermId term) {
      const Terms arguments = terms_.arguments(term);
      uint64_t table = lanes.tables.at(arguments[0]);
      for (const TermId next : arguments.subspan(1))
        table = *combine_bits(terms_.op(term), table, lanes.tables.at(next));
      lanes.tables[term] = terms_.op(term) == Op::BvNot ? ~table : table;
    });
    return lanes.tables.at(root);
  }

  /// Of a term and its complement, the lane is the one whose constant is not negative.
  static uint64_t lane(const Polynomial& form, std::vector<Polynomial>& lanes) {
    if (form.empty()) return 0;
    if (form.contains({}) && form.at({}).sign() < 0) return ~lane(complement(form), lanes);
    const auto place = static_cast<size_t>(std::ranges::find(lanes, form) - lanes.begin());
    if (place == kLanes.size()) throw TooLarge();
    if (place == lanes.size()) lanes.push_back(form);
    return kLanes[place];
  }

  const TermStore& terms_;
  absl::flat_hash_map<TermId, Polynomial> forms_;
  std::vector<std::pair<Operator, std::vector<Polynomial>>> atoms_;
};

}  // namespace

bool holds_by_ring_form(const TermStore& terms, Equation equation) {
  RingForms forms(terms);
  try {
    const Polynomial left = forms.of(equation.lhs);
    return left == forms.of(equation.rhs);
  } catch (const TooLarge&) {
    return false;
  }
}

}  // namespace rulesmith
