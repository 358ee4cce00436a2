#include "solver/theory/arith/arithmetic.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

// Implements Arithmetic: the normalisation of comparisons to atoms, and the values of terms.

namespace rulesmith {

/// Flattens `sum` to a linear form and a constant. A term has a higher id than its arguments, so
/// taking the highest id first visits each shared subterm once, with its total factor.
Arithmetic::Affine Arithmetic::linearise(TermId sum) {
  const TermStore& terms = context_.terms;
  Affine result;
  std::map<TermId, Rational, std::greater<>> pending{{sum, 1}};
  while (!pending.empty()) {
    context_.meter.tick();
    const auto [term, factor] = *pending.begin();
    pending.erase(pending.begin());
    const auto add = [&](TermId part, const Rational& times) {
      pending[part] = pending[part] + times;
    };
    const Op op = terms.op(term);
    const Terms arguments = terms.arguments(term);
    if (op == Op::Constant) {
      result.constant = result.constant + factor * terms.value(term).number();
    } else if (op == Op::Add || op == Op::ToReal || op == Op::Neg) {
      for (const TermId part : arguments) add(part, op == Op::Neg ? -factor : factor);
    } else if (op == Op::Mul && terms.is_constant(arguments[0])) {
      add(arguments[1], factor * terms.value(arguments[0]).number());
    } else if (!factor.is_zero()) {
      result.form.emplace(variable_for(term), factor);
    }
  }
  return result;
}

ArithVar Arithmetic::variable_for(TermId term) {
  const auto [found, is_new] = terms_.try_emplace(term, variables_.size());
  if (is_new) {
    variables_.push_back({term, {}, context_.terms.sort(term) == Sort::integer()});
    add_variable();
  }
  return found->second;
}

ArithVar Arithmetic::variable_for(const LinearSum& definition) {
  assert(!definition.empty());
  assert(definition.size() > 1 || definition.front().coefficient == 1);
  if (definition.size() == 1) return definition.front().variable;
  const auto [found, is_new] = sums_.try_emplace(definition, variables_.size());
  if (is_new) {
    const bool is_integer = std::ranges::all_of(
        definition, [&](const Monomial& m) { return variables_[m.variable].is_integer; });
    variables_.push_back({kNoTerm, definition, is_integer});
    add_variable();
  }
  return found->second;
}

void Arithmetic::expand(ArithVar variable, const Rational& factor, Form& form) const {
  const LinearSum& definition = variables_[variable].definition;
  if (definition.empty()) form[variable] = form[variable] + factor;
  for (const auto& [term, coefficient] : definition) form[term] = form[term] + factor * coefficient;
}

Literal Arithmetic::at_most(TermId sum, const DeltaRational& limit) {
  const Affine affine = linearise(sum);
  return at_most(affine.form, limit - DeltaRational{affine.constant});
}

/// Scales the form to coprime integer coefficients, of which the first is positive, so that all
/// multiples of a form share one variable.
Literal Arithmetic::at_most(const Form& form, const DeltaRational& limit) {
  Integer numerators;        // The greatest common divisor of the coefficients' numerators.
  Integer denominators = 1;  // The least common multiple of their denominators.
  int sign = 0;              // The sign of the first coefficient that is not zero.
  for (const auto& [variable, coefficient] : form) {
    numerators = gcd(numerators, coefficient.numerator());
    denominators =
        denominators * coefficient.denominator().div(gcd(denominators, coefficient.denominator()));
    if (sign == 0) sign = coefficient.sign();
  }
  if (sign == 0) return Literal::constant(limit >= DeltaRational());

  const Rational scale(denominators * sign, numerators);
  LinearSum definition;
  for (const auto& [variable, coefficient] : form) {
    if (!coefficient.is_zero()) definition.push_back({variable, (coefficient * scale).numerator()});
  }

  // A negative scale turns the comparison round: x >= c is the negation of x < c.
  const bool strict = (limit.delta.sign() < 0) == (sign > 0);
  return at_most(variable_for(definition), {limit.real * scale, strict ? -1 : 0})
      .negated_if(sign < 0);
}

/// The literal for `variable` <= `limit`. Binary clauses link each new atom to its neighbours in
/// the order of limits, so that unit propagation derives all weaker bounds from a stronger bound.
Literal Arithmetic::at_most(ArithVar variable, DeltaRational limit) {
  if (variables_[variable].is_integer) limit = {limit.floor()};
  std::vector<uint32_t>& sorted_atoms = variables_[variable].atoms;
  const auto place = std::ranges::lower_bound(
      sorted_atoms, limit, {},
      [&](uint32_t atom) -> const DeltaRational& { return atoms_[atom].limit; });
  if (place != sorted_atoms.end() && atoms_[*place].limit == limit) return atoms_[*place].literal;

  const Literal literal = context_.sat.new_variable();
  const std::optional<Literal> below =
      place == sorted_atoms.begin() ? std::nullopt : std::optional(atoms_[place[-1]].literal);
  const std::optional<Literal> above =
      place == sorted_atoms.end() ? std::nullopt : std::optional(atoms_[*place].literal);
  sorted_atoms.insert(place, static_cast<uint32_t>(atoms_.size()));
  atoms_by_sat_variable_.resize(literal.node(), kNoAtom);
  atoms_by_sat_variable_.push_back(static_cast<uint32_t>(atoms_.size()));
  atoms_.push_back({variable, std::move(limit), literal});

  add_atom();
  context_.watch(literal, *this);
  if (below) context_.sat.add_clause({~*below, literal});
  if (above) context_.sat.add_clause({~literal, *above});
  return literal;
}

DeltaRational Arithmetic::bound(const Atom& atom, Side side) const {
  if (side == kUpper) return atom.limit;
  if (variables_[atom.variable].is_integer) return {atom.limit.real + 1};
  return {atom.limit.real, atom.limit.delta + 1};
}

std::optional<bool> Arithmetic::phase(uint32_t sat_variable) const {
  if (!is_atom(sat_variable)) return std::nullopt;
  const Atom& atom = atom_of(Literal(sat_variable));
  const DeltaRational assigned_value = current_value(atom.variable);
  if (assigned_value <= atom.limit) return true;
  return assigned_value >= bound(atom, kLower) ? std::optional(false) : std::nullopt;
}

/// New variables start with different values. If shared terms were equal by accident, theory
/// combination would have to split on their equalities. The spacing of the values is arbitrary.
void Arithmetic::share(TermId sum) {
  constexpr int64_t kSpacing = 7;
  const auto first_new = static_cast<ArithVar>(variables_.size());
  shared_.try_emplace(sum, linearise(sum));
  for (ArithVar variable = first_new; variable < variables_.size(); ++variable)
    set_initial_value(variable, kSpacing * variable);
}

/// The infinitesimal is halved until it is so small that no variable reaches the limit of one of
/// its atoms through it. Then every atom has the same truth value as before.
void Arithmetic::choose_infinitesimal() {
  infinitesimal_ = 1;
  for (ArithVar variable = 0; variable < variables_.size(); ++variable) {
    const DeltaRational assigned_value = current_value(variable);
    if (assigned_value.delta.is_zero()) continue;
    for (const uint32_t atom : variables_[variable].atoms) {
      const Rational room = (atoms_[atom].limit.real - assigned_value.real) / assigned_value.delta;
      while (room.sign() > 0 && room <= infinitesimal_) infinitesimal_ = infinitesimal_ / 2;
    }
  }
}

Rational Arithmetic::concrete_value(ArithVar variable) const {
  const DeltaRational assigned_value = current_value(variable);
  return assigned_value.delta.is_zero()
             ? assigned_value.real
             : assigned_value.real + assigned_value.delta * infinitesimal_;
}

Rational Arithmetic::value(TermId sum) const {
  if (const auto variable = terms_.find(sum); variable != terms_.end())
    return concrete_value(variable->second);
  const auto shared = shared_.find(sum);
  if (shared == shared_.end()) return 0;  // Nothing constrains it.
  Rational total = shared->second.constant;
  for (const auto& [variable, factor] : shared->second.form)
    total = total + factor * concrete_value(variable);
  return total;
}

TermId Arithmetic::describe(uint32_t sat_variable) const {
  if (!is_atom(sat_variable)) return kNoTerm;
  TermStore& terms = context_.terms;
  const Atom& atom = atom_of(Literal(sat_variable));
  const Sort sort = variables_[atom.variable].is_integer ? Sort::integer() : Sort::real();
  Form form;
  expand(atom.variable, 1, form);
  TermList parts;
  for (const auto& [variable, factor] : form) {
    TermId term = variables_[variable].term;
    if (terms.sort(term) != sort) term = terms.make(Op::ToReal, {term});
    parts.push_back(
        factor == 1 ? term
                    : terms.make(Op::Mul, {terms.constant(Value::of_number(sort, factor)), term}));
  }
  return terms.make(atom.limit.delta.is_zero() ? Op::Le : Op::Lt,
                    {parts.size() == 1 ? parts[0] : terms.make(Op::Add, parts),
                     terms.constant(Value::of_number(sort, atom.limit.real))});
}

}  // namespace rulesmith
