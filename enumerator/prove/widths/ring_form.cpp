#include <algorithm>
#include <array>
#include <bit>
#include <exception>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "enumerator/prove/widths/arguments.h"
#include "solver/eval/bitwise.h"
#include "solver/term/polynomial.h"
#include "solver/term/traversal.h"

// Proves a bit-vector equation at every width by writing both sides as polynomials with integer
// coefficients. The integers map onto the bit-vectors of every width, so equal polynomials are
// equal terms at all widths.
//
// A complement is -x - 1, and x << y is x times the atom 1 << y. A bitwise function of some inputs
// is a sum of multiples of their conjunctions, as x | y is x + y - (x & y). Any other application
// is an atom, which is identified by its operator, its widths and the polynomials of its operands.
// An Int has a polynomial too, which is also that of its numerals. In the same way, the low bits of
// a word have the polynomial of that word.

namespace rulesmith {
namespace {

/// Computes the polynomials of terms. Equal atoms have the same number in all of the polynomials.
class RingForms {
 public:
  /// An atom is a position in `atoms_`.
  using Polynomial = PolynomialOver<size_t>;
  struct TooLarge : std::exception {};

  explicit RingForms(const Words& words) : words_(words), terms_(words.terms) {}

  /// Throws TooLarge.
  Polynomial of(TermId term) {
    return fold(terms_, term, forms_, [&](TermId part, std::span<const Polynomial> arguments) {
      return combine(part, arguments);
    });
  }

 private:
  using Atom = std::tuple<Operator, TermList, std::vector<Polynomial>>;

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
    const Op op = words_.op(term);
    const auto operands = arguments.last(words_.operands(term).size());
    if (combines_bits(op)) return bitwise(term);
    switch (op) {
      case Op::IntToBv: return operands[0];
      case Op::BvNeg: return operands[0].times(-1);
      case Op::BvNot: return operands[0].complement();
      case Op::BvAdd: return sum(operands);
      case Op::BvMul: return product(operands[0], operands[1]);
      case Op::BvShl: return product(operands[0], power_of_two(term, operands[1]));
      case Op::Extract:
        if (operands[1].is_zero()) return operands[0];
        break;
      case Op::BvLshr:
        if (operands[0].is_zero() || operands[1].is_zero()) return operands[0];
        break;
      default: break;
    }

    if (terms_.sort(term) == Sort::integer()) {
      if (op == Op::Constant) return number(terms_.value(term).integer());
      if (op == Op::Neg) return operands[0].times(-1);
      if (op == Op::Add) return sum(operands);
      if (op == Op::Mul && operands.size() == 2) return product(operands[0], operands[1]);
    }
    return atom(terms_.head(term), op, widths_at(term), {operands.begin(), operands.end()});
  }

  static Polynomial sum(std::span<const Polynomial> summands) {
    Polynomial result = number(0);
    for (const Polynomial& summand : summands) result.add(summand);
    return result;
  }

  /// The polynomial of 1 << `exponent`, at the width of `shift`. Only the exponents 0 and 1 give
  /// numbers, because a larger constant wraps around at the widths that cannot hold it.
  Polynomial power_of_two(TermId shift, const Polynomial& exponent) {
    if (exponent.is_zero()) return number(1);
    if (exponent == number(1)) return number(2);
    return atom(Op::BvShl, Op::BvShl, widths_at(shift), {exponent});
  }

  /// The widths of an application and of its operands. A polynomial does not tell its width, and
  /// -1 at two widths is not the same operand.
  TermList widths_at(TermId term) const {
    TermList widths;
    if (word_primitive(terms_, term)) widths.push_back(terms_.argument(term, 0));
    for (const TermId operand : words_.operands(term)) {
      if (words_.is_word(operand)) widths.push_back(words_.width(operand));
    }
    return widths;
  }

  /// `op` is the operator or the primitive that `head` applies.
  Polynomial atom(Operator head, Op op, TermList widths, std::vector<Polynomial> operands) {
    if (info(op).is(kCommutative)) std::sort(operands.begin(), operands.end());
    Atom key{head, std::move(widths), std::move(operands)};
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
    if (members.size() > 1) return atom(Op::BvAnd, Op::BvAnd, {}, std::move(members));
    return members.empty() ? number(-1) : members.front();
  }

  /// The truth table of `root`, as a function of its topmost subterms that are not bitwise. The
  /// polynomials of those subterms are collected in `inputs`.
  uint64_t truth_table(TermId root, std::vector<Polynomial>& inputs) const {
    absl::flat_hash_map<TermId, uint64_t> tables;
    const auto tabulate_if_input = [&](TermId term) {
      const bool is_input = words_.op(term) != Op::BvNot && !combines_bits(words_.op(term));
      if (is_input && words_.is_word(term)) tables[term] = table_of_input(forms_.at(term), inputs);
      return is_input || tables.contains(term);
    };
    walk_up(terms_, root, tabulate_if_input, [&](TermId term) {
      const Op op = words_.op(term);
      const uint64_t first = tables.at(words_.operands(term).front());
      const uint64_t last = tables.at(words_.operands(term).back());
      tables[term] = op == Op::BvNot ? ~first : *combine_bits(op, first, last);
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

  const Words& words_;
  const TermStore& terms_;
  absl::flat_hash_map<TermId, Polynomial> forms_;
  std::vector<Atom> atoms_;
};

}  // namespace

bool holds_by_ring_form(Words& words, Equation equation) {
  RingForms forms(words);
  try {
    const RingForms::Polynomial left = forms.of(equation.lhs);
    return left == forms.of(equation.rhs);
  } catch (const RingForms::TooLarge&) {
    return false;
  }
}

}  // namespace rulesmith
