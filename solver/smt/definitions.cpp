#include "solver/smt/definitions.h"

#include <cassert>
#include <cstdint>
#include <utility>

// The defining facts of each operator. For example, q = (div a 3) is determined by 0 <= a - 3q < 3.

namespace rulesmith {
namespace {

/// Appends the defining facts of terms to a list.
class DefiningFacts {
 public:
  DefiningFacts(Normaliser& normaliser, std::vector<TermId>& facts)
      : normaliser_(normaliser), terms_(normaliser.terms()), facts_(facts) {}

  void define(TermId term) {
    const Terms arguments = terms_.arguments(term);
    const TermId a = arguments.front();
    const TermId b = arguments.back();
    switch (terms_.op(term)) {
      case Op::Ite: state_choice(term, a, arguments[1], b); break;
      case Op::Abs:
        facts_.push_back(at_most(normaliser_.number(terms_.sort(a), 0), term));
        state_choice(term, at_most(normaliser_.number(terms_.sort(a), 0), a), a,
                     normaliser_.make(Op::Neg, {a}));
        break;
      case Op::Div:
        if (!is_nonzero_constant(b)) break;
        state_range(normaliser_.make(Op::Sub, {a, normaliser_.make(Op::Mul, {b, term})}),
                    terms_.value(b).number());
        break;
      case Op::Mod:
        if (!is_nonzero_constant(b)) break;
        state_range(term, terms_.value(b).number());
        state_equal(
            a, normaliser_.make(
                   Op::Add,
                   {term, normaliser_.make(Op::Mul, {b, normaliser_.make(Op::Div, arguments)})}));
        break;
      case Op::ToInt:
        state_range(normaliser_.make(Op::Sub, {a, normaliser_.make(Op::ToReal, {term})}), 1);
        break;
      case Op::BvToNat: state_sum_of_bits(term, a); break;
      case Op::IntToBv: {
        const TermId modulus = terms_.constant(Integer::power_of_two(terms_.sort(term).width()));
        state_equal(normaliser_.make(Op::BvToNat, {term}), normaliser_.make(Op::Mod, {a, modulus}));
        break;
      }
      case Op::Store: state_equal(terms_.make(Op::Select, {term, arguments[1]}), b); break;
      default: break;  // To state no fact is sound for any operator.
    }
  }

 private:
  bool is_nonzero_constant(TermId term) {
    return terms_.is_constant(term) && !normaliser_.is_number(term, 0);
  }
  TermId at_most(TermId a, TermId b) { return normaliser_.make(Op::Le, {a, b}); }
  void state_equal(TermId a, TermId b) { facts_.push_back(normaliser_.make(Op::Equal, {a, b})); }

  /// States 0 <= `number` < `limit`. A divisor can be the limit because the normal form makes a
  /// constant divisor positive.
  void state_range(TermId number, const Rational& limit) {
    assert(limit > 0);
    const Sort sort = terms_.sort(number);
    facts_.push_back(at_most(normaliser_.number(sort, 0), number));
    facts_.push_back(normaliser_.make(Op::Lt, {number, normaliser_.number(sort, limit)}));
  }

  /// States that `term` is `then` if `condition` holds, and `otherwise` if not.
  void state_choice(TermId term, TermId condition, TermId then, TermId otherwise) {
    facts_.push_back(
        normaliser_.make(Op::Implies, {condition, normaliser_.make(Op::Equal, {term, then})}));
    facts_.push_back(
        normaliser_.make(Op::Or, {condition, normaliser_.make(Op::Equal, {term, otherwise})}));

    // A choice between two numerals lies between them, whatever the condition.
    const bool has_numerals =
        terms_.sort(term).is_numeric() && terms_.is_constant(then) && terms_.is_constant(otherwise);
    if (!has_numerals) return;
    if (terms_.value(then).number() > terms_.value(otherwise).number()) std::swap(then, otherwise);
    facts_.push_back(at_most(then, term));
    facts_.push_back(at_most(term, otherwise));
  }

  /// States that `term` is the unsigned value of the bit-vector `bits`.
  void state_sum_of_bits(TermId term, TermId bits) {
    const uint32_t width = terms_.sort(bits).width();
    const TermId zero = terms_.constant(Integer(0));
    TermList summands{zero};
    for (uint32_t place = 0; place < width; ++place) {
      const TermId set =
          normaliser_.make(Op::Equal, {normaliser_.make({Op::Extract, place, place}, {bits}),
                                       terms_.constant(BitVector(1, 1))});
      const TermId digit = normaliser_.make(Op::Ite, {set, terms_.constant(Integer(1)), zero});
      summands.push_back(
          normaliser_.make(Op::Mul, {terms_.constant(Integer::power_of_two(place)), digit}));
    }
    state_range(term, Integer::power_of_two(width));
    state_equal(term, normaliser_.make(Op::Add, summands));
  }

  Normaliser& normaliser_;
  TermStore& terms_;
  std::vector<TermId>& facts_;
};

}  // namespace

void add_defining_facts(Normaliser& normaliser, TermId term, std::vector<TermId>& facts) {
  if (!normaliser.terms().arguments(term).empty()) DefiningFacts(normaliser, facts).define(term);
}

}  // namespace rulesmith
