#include "solver/smt/quantifiers/inversion.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <span>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "solver/term/traversal.h"

// Solves an atom for a bit-vector variable by inverting the operators on the path to it: x + s = t
// gives x = t - s. Throughout, x is the argument that has the variable, s the other argument, and t
// the target. An inverse is only a candidate, which is tested in the model.
//
// After Niemetz et al., "Solving quantified bit-vectors using invertibility conditions" (CAV 2018).
// Where "x op s = t" has a solution at all, a plain term is a solution for every operator but the
// product, so only the product needs its invertibility condition.

namespace rulesmith::quantifiers {
namespace {

/// Builds candidate solutions for one variable.
class Inverter {
 public:
  Inverter(Context& context, Model& model, TermId variable)
      : context_(context),
        terms_(context.terms),
        model_(model),
        variable_(variable),
        value_(terms_.constant(model.value(variable))) {}

  /// The variable's value in the model, as a constant.
  TermId value() const { return value_; }

  /// Whether `root` contains the variable.
  bool has_variable(TermId root) {
    return fold(terms_, root, has_variable_, [&](TermId term, std::span<const bool> inner) {
      return term == variable_ || std::ranges::count(inner, true) > 0;
    });
  }

  /// Terms that the argument `side` of `atom` might equal, so that the atom keeps its truth value.
  TermList targets(TermId atom, size_t side) {
    assert(side < 2);
    const TermId other = with_model_value(terms_.argument(atom, 1 - side));
    if (terms_.op(atom) == Op::Equal && model_.value(atom).boolean()) return {other};
    const Sort sort = terms_.sort(other);
    TermList all = extremes(sort);
    all.insert(all.begin(), {other, make(Op::BvAdd, {other, number(sort, 1)}),
                             make(Op::BvSub, {other, number(sort, 1)}), make(Op::BvNot, {other})});
    return all;
  }

  /// The least and the greatest values of `sort`, unsigned and signed.
  TermList extremes(Sort sort) const {
    const Integer half = Integer::power_of_two(sort.width() - 1);
    return {number(sort, 0), number(sort, -1), number(sort, half), number(sort, half - 1)};
  }

  /// A candidate for the variable at which `term` equals `target`, or kNoTerm. `term` must contain
  /// the variable.
  TermId solve(TermId term, TermId target) {
    while (term != variable_ && target != kNoTerm) {
      context_.meter.tick(8);
      const Terms arguments = terms_.arguments(term);
      size_t position = 0;
      if (terms_.op(term) == Op::Ite) {
        position = model_.value(arguments[0]).boolean() ? 1 : 2;
        if (!has_variable(arguments[position])) return kNoTerm;
      } else {
        while (!has_variable(arguments[position])) ++position;
        target = invert_operator(term, position, target);
      }
      term = arguments[position];
    }
    return target;
  }

 private:
  TermId make(Operator head, std::initializer_list<TermId> arguments) {
    return context_.normaliser.make(head, arguments);
  }
  TermId number(Sort sort, const Integer& value) const {
    return context_.normaliser.number(sort, value);
  }
  TermId slice(TermId term, uint32_t low, uint32_t width) {
    return make({Op::Extract, low + width - 1, low}, {term});
  }
  /// `term` with the variable replaced by its value. Only one occurrence of the variable is solved
  /// for, and the others are replaced in this way.
  TermId with_model_value(TermId term) {
    return has_variable(term) ? context_.binders.replace(term, {&variable_, 1}, {&value_, 1})
                              : term;
  }

  /// A candidate for the argument at `position` that makes `term` equal `t`, or kNoTerm.
  TermId invert_operator(TermId term, size_t position, TermId t) {
    const Operator head = terms_.head(term);
    const Terms arguments = terms_.arguments(term);
    const TermId x = arguments[position];
    const uint32_t width = terms_.sort(x).width();
    switch (head.op) {
      case Op::BvNot:
      case Op::BvNeg: return make(head, {t});
      case Op::BvAnd:
      case Op::BvOr: return t;
      case Op::RotateLeft: return make({Op::RotateRight, head.indices[0]}, {t});
      case Op::RotateRight: return make({Op::RotateLeft, head.indices[0]}, {t});
      case Op::Repeat:
      case Op::ZeroExtend:
      case Op::SignExtend: return slice(t, 0, width);
      case Op::Extract: return widen(t, with_model_value(x), head.indices[1]);
      case Op::Concat: {
        uint32_t low = 0;
        for (const TermId after : arguments.subspan(position + 1))
          low += terms_.sort(after).width();
        return slice(t, low, width);
      }
      default: break;  // The inverses that need the other arguments follow.
    }

    if (arguments.size() < 2 || terms_.sort(x) != terms_.sort(t)) return kNoTerm;
    TermList others;
    for (size_t i = 0; i < arguments.size(); ++i) {
      if (i != position) others.push_back(with_model_value(arguments[i]));
    }
    const TermId s = others.size() == 1 ? others[0] : context_.normaliser.make(head, others);
    const bool is_left = position == 0;
    switch (head.op) {
      case Op::BvAdd: return make(Op::BvSub, {t, s});
      case Op::BvXor: return make(Op::BvXor, {t, s});
      case Op::BvMul: return quotient(x, s, t);
      case Op::BvUdiv: return make(is_left ? Op::BvMul : Op::BvUdiv, {s, t});
      case Op::BvUrem: return is_left ? t : make(Op::BvSub, {s, t});
      case Op::BvShl: return is_left ? make(Op::BvLshr, {t, s}) : shift_amount(x);
      case Op::BvLshr: return is_left ? make(Op::BvShl, {t, s}) : shift_amount(x);
      case Op::BvAshr:
        if (!is_left) return shift_amount(x);
        return make(Op::Ite, {make(Op::BvUlt, {s, number(terms_.sort(s), width)}),
                              make(Op::BvShl, {t, s}), t});
      default: return kNoTerm;  // Without an inverse, the variable gets its value.
    }
  }

  /// `whole` with `part` in place of its bits from `low` up.
  TermId widen(TermId part, TermId whole, uint32_t low) {
    const uint32_t high = low + terms_.sort(part).width();
    const uint32_t width = terms_.sort(whole).width();
    if (low > 0) part = make(Op::Concat, {part, slice(whole, 0, low)});
    return high == width ? part : make(Op::Concat, {slice(whole, high, width - high), part});
  }

  /// The amount of a shift in the model, capped at the width. There are only as many amounts as
  /// bits, so each can have an instance of its own.
  TermId shift_amount(TermId shift) {
    const Sort sort = terms_.sort(shift);
    return number(sort, std::min(model_.value(shift).bits().as_unsigned(), Integer(sort.width())));
  }

  /// A solution of x * s = t, or kNoTerm if the model's `x` is none. An odd constant s has an
  /// inverse. Otherwise the solution is a call to the context's quotient function, which is given
  /// the value of `x`.
  TermId quotient(TermId x, TermId s, TermId t) {
    const Sort sort = terms_.sort(s);
    if (terms_.is_constant(s) && terms_.value(s).bits().as_unsigned().bit(0)) {
      const Integer inverse = inverse_of_odd(terms_.value(s).bits().as_unsigned(), sort.width());
      return make(Op::BvMul, {number(sort, inverse), t});
    }

    if (!context_.quotients.contains(sort.width())) {
      context_.quotients.emplace(
          sort.width(),
          terms_.add_function(
              {"quotient", {terms_.variable("", sort), terms_.variable("", sort)}, sort}));
    }
    const Operator call = context_.quotients.at(sort.width());
    if (model_.value(make(Op::BvMul, {x, s})) != model_.value(t)) return kNoTerm;
    model_.table(call).try_emplace({model_.value(s), model_.value(t)}, model_.value(x));
    return terms_.make(call, {s, t});
  }

  Context& context_;
  TermStore& terms_;
  Model& model_;
  TermId variable_;
  TermId value_;
  absl::flat_hash_map<TermId, bool> has_variable_;
};

}  // namespace

TermId invert(Context& context, Model& model, TermId formula, Terms atoms, TermId variable) {
  assert(context.terms.sort(variable).is(SortKind::BitVec));
  constexpr size_t kMostTries = 64;
  const TermStore& terms = context.terms;
  Inverter inverter(context, model, variable);
  absl::flat_hash_set<TermId> tried;
  const auto works = [&](TermId term) {
    if (term == kNoTerm) return false;
    const bool is_new = tried.insert(term).second;
    if (!is_new) return false;
    return model.value(context.binders.replace(formula, {&variable, 1}, {&term, 1})).boolean();
  };

  for (const TermId atom : atoms) {
    const Terms sides = terms.arguments(atom);
    const Op op = terms.op(atom);
    if (op != Op::Equal && op != Op::BvUlt && op != Op::BvSlt) continue;
    for (size_t side = 0; side < 2 && tried.size() < kMostTries; ++side) {
      if (!terms.sort(sides[side]).is(SortKind::BitVec) || !inverter.has_variable(sides[side]))
        continue;
      for (const TermId target : inverter.targets(atom, side)) {
        const TermId term = inverter.solve(sides[side], target);
        // A constant that depends on the model is no better than the value.
        if (term != kNoTerm && !terms.is_constant(term) && works(term)) return term;
      }
    }
  }

  // No atom could be solved, so try the extreme values and the other terms of the formula.
  TermList simple = inverter.extremes(terms.sort(variable));
  for_each_subterm(terms, formula, [&](TermId part) {
    if (simple.size() < kMostTries && terms.sort(part) == terms.sort(variable) &&
        !terms.is_constant(part) && !inverter.has_variable(part))
      simple.push_back(part);
  });
  const auto* const found = std::ranges::find_if(simple, works);
  return found == simple.end() ? inverter.value() : *found;
}

TermId meaning_of_quotient(Context& context, TermId term) {
  TermStore& terms = context.terms;
  const auto quotient = context.quotients.find(terms.sort(term).width());
  if (quotient == context.quotients.end() || terms.head(term) != quotient->second) return kNoTerm;
  const TermId s = terms.argument(term, 0);
  const TermId t = terms.argument(term, 1);
  // x * s = t has a solution exactly if t has at least as many trailing zeros as s. The mask s | -s
  // has ones from the lowest one of s upwards.
  const TermId mask = terms.make(Op::BvOr, {s, terms.make(Op::BvNeg, {s})});
  return terms.make(Op::Implies, {terms.make(Op::Equal, {terms.make(Op::BvAnd, {mask, t}), t}),
                                  terms.make(Op::Equal, {terms.make(Op::BvMul, {term, s}), t})});
}

}  // namespace rulesmith::quantifiers
