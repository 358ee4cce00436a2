#include "solver/smt/quantifiers/projection.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// The atoms become linear constraints that hold in the model, and the variables are eliminated from
// them one at a time. A variable is replaced by its solution in an equation if there is one, and
// otherwise by the bound that is tightest in the model: after Ferrante and Rackoff for the reals,
// and after Cooper for the integers. For example, from a <= x and b <= x, in a model with a < b, x
// becomes b. See Reynolds, King and Kuncak, "Solving quantified linear arithmetic by
// counterexample-guided instantiation" (FMSD 2017).

namespace rulesmith::quantifiers {
namespace {

Integer lcm(const Integer& a, const Integer& b) { return (a * b).div(gcd(a, b)); }

/// A linear combination of terms, plus a constant. Unlike a LinearForm it may mix Ints with Reals,
/// and have fractional factors on either.
struct Sum {
  std::map<TermId, Rational> factors{};
  Rational constant{};

  static Sum of(TermId atom) { return {{{atom, 1}}}; }

  Rational factor(TermId atom) const {
    const auto found = factors.find(atom);
    return found == factors.end() ? 0 : found->second;
  }
  /// This sum plus `times` * `other`.
  Sum plus(const Sum& other, const Rational& times = 1) const {
    Sum sum{factors, constant + other.constant * times};
    for (const auto& [atom, factor] : other.factors) {
      sum.factors[atom] = sum.factors[atom] + factor * times;
      if (sum.factors[atom].is_zero()) sum.factors.erase(atom);
    }
    return sum;
  }
  Sum plus(const Rational& number) const { return {factors, constant + number}; }
  Sum times(const Rational& number) const { return Sum().plus(*this, number); }
  /// The value of `variable` at which this sum is zero. The factor of `variable` must not be zero.
  Sum solved_for(TermId variable) const { return of(variable).plus(*this, -1 / factor(variable)); }
  void replace(TermId variable, const Sum& value) {
    if (factors.contains(variable)) *this = plus(value.plus(of(variable), -1), factor(variable));
  }
  /// The least common denominator of the factors and the constant.
  Integer denominator() const {
    Integer common = constant.denominator();
    for (const auto& entry : factors) common = lcm(common, entry.second.denominator());
    return common;
  }
};

/// Says that `sum` is zero, at least zero, positive, or an integer.
struct Constraint {
  enum Kind : uint8_t { Zero, NotNegative, Positive, Integral } kind;
  Sum sum;
};

/// One projection: `add` each atom, and then `solve`.
class Projection {
 public:
  Projection(Context& context, Model& model, Terms variables)
      : context_(context),
        terms_(context.terms),
        model_(model),
        variables_(variables.begin(), variables.end()) {
    for (const TermId variable : variables) sums_.emplace(variable, Sum::of(variable));
  }

  /// Adds constraints that keep the truth value that `atom` has in the model.
  void add(TermId atom) {
    const Op op = terms_.op(atom);
    const Terms sides = terms_.arguments(atom);
    if (!has_unknown(atom)) return;
    if (op == Op::IsInt) {
      const Sum sum = sum_of(sides[0]);
      require_sign(sum.plus(floor_of(sum), -1));
      return;
    }
    const bool is_comparison = op == Op::Equal || op == Op::Le || op == Op::Ge;
    if (!is_comparison || !terms_.sort(sides[0]).is_numeric()) {
      fix_variables_of(atom);
      return;
    }

    // An inequality is true exactly if its excess is at least zero.
    const Sum excess = sum_of(sides[0]).plus(sum_of(sides[1]), -1).times(op == Op::Le ? -1 : 1);
    if (op == Op::Equal || value(excess) < 0) {
      require_sign(excess);
    } else {
      constraints_.push_back({Constraint::NotNegative, excess});
    }
  }

  /// Eliminates the fixed variables, then the Reals, then the Ints. Returns the terms for `wanted`.
  Binding solve(Terms wanted) {
    std::ranges::stable_sort(variables_, {}, [&](TermId variable) {
      return std::pair(!fixed_.contains(variable), terms_.sort(variable) == Sort::integer());
    });
    for (const TermId variable : variables_) eliminate(variable);

    const std::vector<TermId> fixed(fixed_.begin(), fixed_.end());
    TermList values;
    for (const TermId variable : fixed) values.push_back(terms_.constant(model_.value(variable)));
    Binding binding;
    for (const TermId variable : wanted) {
      const TermId term = term_of(solutions_.at(variable), terms_.sort(variable));
      binding.push_back(context_.binders.replace(term, fixed, values));
    }
    return binding;
  }

 private:
  /// Whether `root` contains one of the variables that are to be eliminated.
  bool has_unknown(TermId root) {
    return fold(terms_, root, has_unknown_, [&](TermId term, std::span<const bool> inner) {
      return std::ranges::count(inner, true) > 0 || std::ranges::count(variables_, term) > 0;
    });
  }

  /// Makes the variables of a term that is not linear keep their values in the model.
  void fix_variables_of(TermId term) {
    for (const TermId variable : variables_of(terms_, {&term, 1})) {
      if (has_unknown(variable)) fixed_.insert(variable);
    }
  }

  Rational value(const Sum& sum) {
    Rational total = sum.constant;
    for (const auto& [atom, factor] : sum.factors)
      total = total + factor * model_.value(atom).number();
    return total;
  }

  /// Adds the constraint that `sum` keeps the sign that it has in the model.
  void require_sign(const Sum& sum) {
    const int sign = value(sum).sign();
    constraints_.push_back(sign == 0 ? Constraint{Constraint::Zero, sum}
                                     : Constraint{Constraint::Positive, sum.times(sign)});
  }

  /// A new Int variable, with constraints that make it the floor of `sum`.
  Sum floor_of(const Sum& sum) {
    const TermId floor = terms_.variable("floor", Sort::integer());
    model_.set(floor, value(sum).floor());
    variables_.push_back(floor);
    const Sum fraction = sum.plus(Sum::of(floor), -1);
    constraints_.push_back({Constraint::NotNegative, fraction});
    constraints_.push_back({Constraint::Positive, fraction.times(-1).plus(1)});
    return Sum::of(floor);
  }

  /// The arguments from whose sums the sum of `term` is built. Empty if `term` is treated as an
  /// atom. Of an if-then-else, only the branch that the model takes counts.
  Terms linear_parts(TermId term) {
    const Terms arguments = terms_.arguments(term);
    if (!has_unknown(term)) return {};
    switch (terms_.op(term)) {
      case Op::Add:
      case Op::Neg:
      case Op::Abs:
      case Op::ToInt:
      case Op::ToReal: return arguments;
      case Op::Ite: return arguments.subspan(model_.value(arguments[0]).boolean() ? 1 : 2, 1);
      case Op::Mul:
        return arguments.size() == 2 && terms_.is_constant(arguments[0]) ? arguments.last(1)
                                                                         : Terms();
      case Op::Div:
      case Op::Mod:
        return terms_.is_constant(arguments[1]) && terms_.value(arguments[1]).number() > 0
                   ? arguments.first(1)
                   : Terms();
      default: return {};  // Any other term can be an atom, whose variables keep their values.
    }
  }

  /// A sum that equals `root` wherever the constraints hold. Building it may add constraints.
  Sum sum_of(TermId root) {
    std::vector<TermId> stack{root};
    while (!stack.empty()) {
      const TermId term = stack.back();
      const size_t height = stack.size();
      for (const TermId part : linear_parts(term)) {
        if (!sums_.contains(part)) stack.push_back(part);
      }
      if (stack.size() > height) continue;
      stack.pop_back();
      if (!sums_.contains(term)) sums_.emplace(term, combine(term));
    }
    return sums_.at(root);
  }

  /// The sum of `term`, once the sums of its linear parts are known.
  Sum combine(TermId term) {
    if (terms_.is_constant(term)) return {{}, terms_.value(term).number()};
    const Terms parts = linear_parts(term);
    if (parts.empty()) {
      if (has_unknown(term)) fix_variables_of(term);
      const bool is_cast = terms_.op(term) == Op::ToReal;
      return Sum::of(is_cast ? terms_.argument(term, 0) : term);
    }

    Sum sum;
    for (const TermId part : parts) sum = sum.plus(sums_.at(part));
    context_.meter.tick(parts.size() * sum.factors.size());
    const Op op = terms_.op(term);
    if (op == Op::Neg) return sum.times(-1);
    if (op == Op::Mul) return sum.times(terms_.value(terms_.argument(term, 0)).number());
    if (op == Op::ToInt) return floor_of(sum);
    if (op == Op::Abs) {
      require_sign(sum);
      return sum.times(value(sum).sign());
    }
    if (op != Op::Div && op != Op::Mod) return sum;

    // The remainder keeps its value in the model, which makes the quotient linear.
    const Integer& divisor = terms_.value(terms_.argument(term, 1)).integer();
    const Rational remainder = value(sum).numerator().mod(divisor);
    const Sum quotient = sum.plus(-remainder).times(1 / Rational(divisor));
    constraints_.push_back({Constraint::Integral, quotient});
    return op == Op::Div ? quotient : Sum{{}, remainder};
  }

  /// Chooses a solution for `variable`, and substitutes it into the constraints and the earlier
  /// solutions. The variable's value in the model is the last resort.
  void eliminate(TermId variable) {
    const bool is_int = terms_.sort(variable) == Sort::integer();
    const auto equation = std::ranges::find_if(constraints_, [&](const Constraint& each) {
      return each.kind == Constraint::Zero && each.sum.factors.contains(variable);
    });
    Sum solution{{}, model_.value(variable).number()};
    if (!fixed_.contains(variable)) {
      if (equation != constraints_.end()) {
        solution = equation->sum.solved_for(variable);
      } else if (!is_int) {
        solution = real_solution(variable);
      } else if (round_bounds(variable)) {
        solution = integer_solution(variable);
      }
    }

    context_.meter.tick(constraints_.size() * (1 + solution.factors.size()));
    for (Constraint& constraint : constraints_) constraint.sum.replace(variable, solution);
    for (auto& earlier : solutions_) earlier.second.replace(variable, solution);
    if (is_int) constraints_.push_back({Constraint::Integral, solution});
    solutions_.emplace(variable, std::move(solution));
  }

  /// The bound on `variable` that is tightest in the model: a lower bound if `side` is 1, and an
  /// upper bound if it is -1. On a tie a strict bound wins. Null if there is no such bound.
  const Constraint* tightest(TermId variable, int side) {
    assert(side == 1 || side == -1);
    const Constraint* best = nullptr;
    std::pair<Rational, bool> least;
    for (const Constraint& bound : constraints_) {
      const Rational factor = bound.sum.factor(variable);
      if (bound.kind == Constraint::Integral || factor.sign() != side) continue;
      const std::pair slack(value(bound.sum) / factor.abs(), bound.kind != Constraint::Positive);
      if (best != nullptr && slack >= least) continue;
      best = &bound;
      least = slack;
    }
    return best;
  }

  /// The tightest bound itself if it is not strict. Otherwise the midpoint of the two tightest
  /// bounds, or a point at distance 1 from the only one.
  Sum real_solution(TermId variable) {
    const Constraint* lower = tightest(variable, 1);
    const Constraint* upper = tightest(variable, -1);
    for (const Constraint* bound : {lower, upper}) {
      if (bound != nullptr && bound->kind != Constraint::Positive)
        return bound->sum.solved_for(variable);
    }
    if (lower == nullptr)
      return upper == nullptr ? Sum() : upper->sum.solved_for(variable).plus(-1);
    const Sum low = lower->sum.solved_for(variable);
    if (upper == nullptr) return low.plus(1);
    return low.plus(upper->sum.solved_for(variable)).times(Rational(1, 2));
  }

  bool has_reals(const Sum& sum) const {
    return std::ranges::any_of(
        sum.factors, [&](const auto& entry) { return terms_.sort(entry.first) == Sort::real(); });
  }

  /// Makes each bound on the Int `variable` non-strict, with integer factors. Returns false if a
  /// bound has both a Real and another variable that is to be eliminated.
  bool round_bounds(TermId variable) {
    for (Constraint& bound : constraints_) {
      const int side = bound.sum.factor(variable).sign();
      if (bound.kind == Constraint::Integral || side == 0) continue;
      if (has_reals(bound.sum)) {
        const Sum limit = bound.sum.solved_for(variable);
        const auto is_in = [&](TermId other) { return limit.factors.contains(other); };
        if (std::ranges::any_of(variables_, is_in)) return false;
        const bool is_exact = value(limit).is_integer();
        const bool is_strict = bound.kind == Constraint::Positive;
        const bool excludes_floor = side > 0 ? is_strict || !is_exact : is_strict && is_exact;
        const Sum floor = Sum::of(term_of(limit, Sort::integer()));
        bound = {excludes_floor ? Constraint::Positive : Constraint::NotNegative,
                 Sum::of(variable).plus(floor, -1).times(side)};
      }
      const Sum scaled = bound.sum.times(bound.sum.denominator());
      bound = {Constraint::NotNegative, scaled.plus(bound.kind == Constraint::Positive ? -1 : 0)};
    }
    return true;
  }

  /// The integer nearest to the tightest bound that differs from the model's value by a multiple of
  /// the period. Such a step keeps every divisibility constraint true.
  Sum integer_solution(TermId variable) {
    Integer period = 1;
    for (const Constraint& each : constraints_) {
      if (each.kind == Constraint::Integral)
        period = lcm(period, each.sum.factor(variable).denominator());
    }
    const Constraint* bound = tightest(variable, 1);
    if (bound == nullptr) bound = tightest(variable, -1);
    const Sum sum = bound == nullptr ? Sum::of(variable) : bound->sum;
    const Integer slack =
        value(sum).numerator().mod(sum.factor(variable).numerator().abs() * period);
    return sum.plus(-Rational(slack)).solved_for(variable);
  }

  /// `sum` as a term of `sort`. If that is Int, the value is rounded down.
  TermId term_of(const Sum& sum, Sort sort) {
    Normaliser& normaliser = context_.normaliser;
    if (sort == Sort::integer() && has_reals(sum))
      return normaliser.make(Op::ToInt, {term_of(sum, Sort::real())});
    const Rational scale = sort == Sort::integer() ? sum.denominator() : Integer(1);
    TermId total = normaliser.number(sort, sum.constant * scale);
    for (const auto& [atom, factor] : sum.factors) {
      const TermId cast = terms_.sort(atom) == sort ? atom : normaliser.make(Op::ToReal, {atom});
      const TermId summand =
          normaliser.make(Op::Mul, {normaliser.number(sort, factor * scale), cast});
      total = normaliser.make(Op::Add, {total, summand});
    }
    return scale == 1 ? total : normaliser.make(Op::Div, {total, normaliser.number(sort, scale)});
  }

  Context& context_;
  TermStore& terms_;
  Model& model_;
  std::vector<TermId> variables_;
  std::set<TermId> fixed_;  // The variables that keep their values in the model.
  absl::flat_hash_map<TermId, bool> has_unknown_;  // The results of `has_unknown`.
  std::map<TermId, Sum> sums_;
  std::vector<Constraint> constraints_;
  std::map<TermId, Sum> solutions_;
};

}  // namespace

Binding project(Context& context, Model& model, Terms atoms, Terms variables) {
  Projection projection(context, model, variables);
  for (const TermId atom : atoms) projection.add(atom);
  return projection.solve(variables);
}

}  // namespace rulesmith::quantifiers
