#include <algorithm>
#include <array>
#include <bit>
#include <exception>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "enumerator/prove/widths/every_width.h"
#include "solver/eval/bitwise.h"
#include "solver/term/polynomial.h"
#include "solver/term/traversal.h"

// Proves a bit-vector equation at every width by writing both sides as polynomials with integer
// coefficients. The integers map onto the bit-vectors of every width, so equal polynomials are
// equal terms at all widths.
//
// A complement is -x - 1, and x << y is x times the atom 1 << y. A bitwise function of some inputs
// is a sum of multiples of their conjunctions, as x | y is x + y - (x & y). Any other application
// is an atom, which is identified by its operator and the polynomials of its arguments.

namespace rulesmith {
namespace {

/// Computes the polynomials of terms. Equal atoms have the same number in all of the polynomials.
class RingForms {
 public:
  /// An atom is a position in `atoms_`.
  using Polynomial = PolynomialOver<size_t>;
  struct TooLarge : std::exception {};

  explicit RingForms(const TermStore& terms) : terms_(terms) {}

  /// Throws TooLarge.
  Polynomial of(TermId term) {
    return fold(terms_, term, forms_, [&](TermId part, std::span<const Polynomial> arguments) {
      return combine(part, arguments);
    });
  }

 private:
  /// A truth table over six inputs fills one word: bit r is the result when input i is bit i of r.
  /// This array has the table of each input itself.
  static constexpr std::array<uint64_t, 6> kInputTables{0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc,
                                                        0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00,
                                                        0xffff0000ffff0000, 0xffffffff00000000};

  static Polynomial number(const Integer& value) { return {Polynomial::kUnbounded, value}; }

  static Polynomial product(const Polynomial& a, const Polynomial& b) {
    constexpr size_t kMostPairs = 1024;
    constexpr size_t kHighestDegree = 64;
    std::optional<Polynomial> result = a.bounded_product(b, kMostPairs, kHighestDegree);
    if (!result) throw TooLarge();
    return std::move(*result);
  }

  /// The polynomial of `term`, given the polynomials of its arguments.
  Polynomial combine(TermId term, std::span<const Polynomial> arguments) {
    const Op op = terms_.op(term);
    if (combines_bits(op)) return bitwise(term);
    switch (op) {
      case Op::BvNeg: return arguments[0].times(-1);
      case Op::BvNot: return arguments[0].complement();
      case Op::BvAdd:
      case Op::BvSub: {
        Polynomial result = arguments[0];
        for (const Polynomial& next : arguments.subspan(1))
          result.add(next, op == Op::BvAdd ? 1 : -1);
        return result;
      }
      case Op::BvMul: {
        Polynomial result = arguments[0];
        for (const Polynomial& next : arguments.subspan(1)) result = product(result, next);
        return result;
      }
      case Op::BvShl: return product(arguments[0], power_of_two(arguments[1]));
      case Op::BvLshr:
      case Op::BvAshr:
        if (arguments[0].is_zero() || arguments[1].is_zero()) return arguments[0];
        break;
      case Op::Constant:
        if (terms_.sort(term).is(SortKind::BitVec)) return constant(terms_.value(term).bits());
        break;
      default: break;
    }
    return atom(terms_.head(term), {arguments.begin(), arguments.end()});
  }

  /// A constant is a small number, or a small offset from the least signed number. The least signed
  /// number depends on the width, so it is an atom.
  Polynomial constant(const BitVector& bits) {
    const Numeral numeral = Numeral::of(bits);
    Polynomial result = number(numeral.offset);
    // No term is a `bvneg` without arguments, so this atom is distinct from all others.
    if (numeral.is_extreme) result.add(atom(Op::BvNeg, {}));
    return result;
  }

  /// The polynomial of 1 << `exponent`. Only the exponents 0 and 1 give numbers, because a larger
  /// constant wraps around at the widths that cannot hold it.
  Polynomial power_of_two(const Polynomial& exponent) {
    if (exponent.is_zero()) return number(1);
    return exponent == number(1) ? number(2) : atom(Op::BvShl, {exponent});
  }

  Polynomial atom(Operator head, std::vector<Polynomial> arguments) {
    if (info(head.op).is(kCommutative)) std::sort(arguments.begin(), arguments.end());
    std::pair key{head, std::move(arguments)};
    const auto place = static_cast<size_t>(std::ranges::find(atoms_, key) - atoms_.begin());
    if (place == atoms_.size()) atoms_.push_back(std::move(key));
    return {Polynomial::kUnbounded, {place}, 1};
  }

  /// The polynomial of a term whose root is a bitwise operator. Each subset of the inputs has a
  /// conjunction, whose coefficient follows from the truth table by inclusion and exclusion.
  Polynomial bitwise(TermId term) {
    std::vector<Polynomial> inputs;
    const uint64_t table = truth_table(term, inputs);

    Polynomial result = number(0);
    for (size_t subset = 0; subset < size_t{1} << inputs.size(); ++subset) {
      int coefficient = 0;
      for (size_t row = 0; row <= subset; ++row) {
        const bool is_within_subset = (row & ~subset) == 0;
        if (is_within_subset && (table >> row & 1) != 0) {
          coefficient += std::popcount(row ^ subset) % 2 == 0 ? 1 : -1;
        }
      }
      if (coefficient != 0) result.add(conjunction(inputs, subset), coefficient);
    }
    return result;
  }

  /// The conjunction of the inputs that have a bit in `subset`. The empty conjunction has all bits
  /// set.
  Polynomial conjunction(std::span<const Polynomial> inputs, size_t subset) {
    std::vector<Polynomial> members;
    for (size_t i = 0; i < inputs.size(); ++i) {
      if ((subset >> i & 1) != 0) members.push_back(inputs[i]);
    }
    if (members.size() > 1) return atom(Op::BvAnd, std::move(members));
    return members.empty() ? number(-1) : members.front();
  }

  /// The truth table of `root`, as a function of its topmost subterms that are not bitwise. The
  /// polynomials of those subterms are collected in `inputs`.
  uint64_t truth_table(TermId root, std::vector<Polynomial>& inputs) const {
    absl::flat_hash_map<TermId, uint64_t> tables;
    const auto tabulate_if_input = [&](TermId term) {
      const bool is_input = terms_.op(term) != Op::BvNot && !combines_bits(terms_.op(term));
      if (is_input) tables[term] = table_of_input(forms_.at(term), inputs);
      return tables.contains(term);
    };
    walk_up(terms_, root, tabulate_if_input, [&](TermId term) {
      const Terms arguments = terms_.arguments(term);
      uint64_t table = tables.at(arguments[0]);
      for (const TermId next : arguments.subspan(1)) {
        table = *combine_bits(terms_.op(term), table, tables.at(next));
      }
      tables[term] = terms_.op(term) == Op::BvNot ? ~table : table;
    });
    return tables.at(root);
  }

  /// The truth table of `form`, which is added to `inputs` if it is new. A polynomial and its
  /// complement share one input: whichever of the two has a constant that is not negative.
  static uint64_t table_of_input(const Polynomial& form, std::vector<Polynomial>& inputs) {
    if (form.is_zero()) return 0;
    if (form.constant().sign() < 0) return ~table_of_input(form.complement(), inputs);

    const auto place = static_cast<size_t>(std::ranges::find(inputs, form) - inputs.begin());
    if (place == kInputTables.size()) throw TooLarge();
    if (place == inputs.size()) inputs.push_back(form);
    return kInputTables[place];
  }

  const TermStore& terms_;
  absl::flat_hash_map<TermId, Polynomial> forms_;
  std::vector<std::pair<Operator, std::vector<Polynomial>>> atoms_;
};

}  // namespace

bool holds_by_ring_form(const TermStore& terms, Equation equation) {
  RingForms forms(terms);
  try {
    const RingForms::Polynomial left = forms.of(equation.lhs);
    return left == forms.of(equation.rhs);
  } catch (const RingForms::TooLarge&) {
    return false;
  }
}

}  // namespace rulesmith
