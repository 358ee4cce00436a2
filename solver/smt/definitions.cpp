#include "solver/smt/definitions.h"

namespace rulesmith {
namespace {

class Definer {
 public:
  Definer(Normaliser& normaliser, std::vector<TermId>& facts)
      : make_(normaliser), terms_(normaliser.terms()), facts_(facts) {}

  void define(TermId term) {
    const Terms arguments = terms_.arguments(term);
    const TermId a = arguments.front();
    const TermId b = arguments.back();
    switch (terms_.op(term)) {
      case Op::Ite: return choice(term, a, arguments[1], b);
      case Op::Abs:
        facts_.push_back(at_most(make_.number(terms_.sort(a), 0), term));
        return choice(term, at_most(make_.number(terms_.sort(a), 0), a), a,
                      make_.make(Op::Neg, {a}));
      case Op::Div:
        if (!terms_.is_constant(b) || make_.is_number(b, 0)) return;
        return within(make_.make(Op::Sub, {a, make_.make(Op::Mul, {b, term})}),
                      terms_.value(b).number());
      case Op::Mod:
        if (!terms_.is_constant(b) || make_.is_number(b, 0)) return;
        within(term, terms_.value(b).number());
        return equal(
            a,
            make_.make(Op::Add, {term, make_.make(Op::Mul, {b, make_.make(Op::Div, arguments)})}));
      case Op::ToInt: return within(make_.make(Op::Sub, {a, make_.make(Op::ToReal, {term})}), 1);
      case Op::BvToNat: return sum_of_bits(term, a);
      case Op::IntToBv: {
        const TermId modulus = terms_.constant(Integer::power_of_two(terms_.sort(term).width()));
        return equal(make_.make(Op::BvToNat, {term}), make_.make(Op::Mod, {a, modulus}));
      }
      case Op::Store: return equal(terms_.make(Op::Select, {term, arguments[1]}), b);

      default: return;
    }
  }

 private:
  TermId at_most(TermId a, TermId b) { return make_.make(Op::Le, {a, b}); }
  void equal(TermId a, TermId b) { facts_.push_back(make_.make(Op::Equal, {a, b})); }

  /// From zero up to, but not including, `limit`.
  void within(TermId number, const Rational& limit) {
    const Sort sort = terms_.sort(number);
    facts_.push_back(at_most(make_.number(sort, 0), number));
    facts_.push_back(make_.make(Op::Lt, {number, make_.number(sort, limit)}));
  }

  void choice(TermId term, TermId condition, TermId then, TermId otherwise) {
    facts_.push_back(make_.make(Op::Implies, {condition, make_.make(Op::Equal, {term, then})}));
    facts_.push_back(make_.make(Op::Or, {condition, make_.make(Op::Equal, {term, otherwise})}));
    if (!terms_.sort(term).is_numeric() || !terms_.is_constant(then) ||
        !terms_.is_constant(otherwise))
      return;
    if (terms_.value(then).number() > terms_.value(otherwise).number()) std::swap(then, otherwise);
    facts_.push_back(at_most(then, term));
    facts_.push_back(at_most(term, otherwise));
  }

  void sum_of_bits(TermId term, TermId bits) {
    const uint32_t width = terms_.sort(bits).width();
    const TermId zero = terms_.constant(Integer(0));
    TermList summands{zero};
    for (uint32_t place = 0; place < width; ++place) {
      const TermId set = make_.make(Op::Equal, {make_.make({Op::Extract, place, place}, {bits}),
                                                terms_.constant(BitVector(1, 1))});
      const TermId digit = make_.make(Op::Ite, {set, terms_.constant(Integer(1)), zero});
      summands.push_back(
          make_.make(Op::Mul, {terms_.constant(Integer::power_of_two(place)), digit}));
    }
    within(term, Integer::power_of_two(width));
    equal(term, make_.make(Op::Add, summands));
  }

  Normaliser& make_;
  TermStore& terms_;
  std::vector<TermId>& facts_;
};

}  // namespace

void add_defining_facts(Normaliser& normaliser, TermId term, std::vector<TermId>& facts) {
  if (!normaliser.terms().arguments(term).empty()) Definer(normaliser, facts).define(term);
}

}  // namespace rulesmith
